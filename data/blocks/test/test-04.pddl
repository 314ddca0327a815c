; blocks=9
(define (problem blocks-test-04) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9)
  (:init
    (handempty) (on b3 b1) (on b1 b8) (on b8 b2) (on b2 b7) (on b7 b6) (on b6 b5) (on b9 b4)
    (clear b3) (clear b9) (ontable b5) (ontable b4))
  (:goal (and
    (on b2 b7) (on b7 b9) (on b9 b6) (on b6 b1) (on b1 b4) (on b4 b3) (on b3 b8) (on b8 b5))))
