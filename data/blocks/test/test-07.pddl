; blocks=10
(define (problem blocks-test-07) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10)
  (:init
    (handempty) (on b7 b9) (on b4 b5) (on b5 b2) (on b2 b10) (on b10 b3) (on b3 b6) (on b6 b8)
    (clear b1) (clear b7) (clear b4) (ontable b1) (ontable b9) (ontable b8))
  (:goal (and
    (on b7 b3) (on b3 b4) (on b4 b8) (on b8 b6) (on b6 b2) (on b2 b5) (on b5 b1) (on b1 b9)
    (on b9 b10))))
