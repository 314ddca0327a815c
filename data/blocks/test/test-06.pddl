; blocks=10
(define (problem blocks-test-06) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10)
  (:init
    (handempty) (on b5 b10) (on b10 b3) (on b3 b4) (on b4 b7) (on b7 b2) (on b1 b6) (on b6 b8)
    (on b8 b9) (clear b5) (clear b1) (ontable b2) (ontable b9))
  (:goal (and
    (on b9 b10) (on b10 b5) (on b5 b1) (on b1 b7) (on b7 b3) (on b3 b6) (on b6 b4) (on b4 b8)
    (on b8 b2))))
