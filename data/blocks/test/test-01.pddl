; blocks=8
(define (problem blocks-test-01) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8)
  (:init
    (handempty) (on b8 b4) (on b4 b5) (on b5 b7) (on b7 b1) (on b1 b6) (on b6 b3) (on b3 b2)
    (clear b8) (ontable b2))
  (:goal (and
    (on b7 b4) (on b4 b1) (on b1 b2) (on b2 b8) (on b8 b5) (on b5 b3) (on b3 b6))))
