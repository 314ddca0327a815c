; blocks=9
(define (problem blocks-rollout-01) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9)
  (:init
    (handempty) (on b9 b1) (on b1 b7) (on b4 b5) (on b5 b6) (on b6 b3) (on b3 b2) (on b2 b8)
    (clear b9) (clear b4) (ontable b7) (ontable b8))
  (:goal (and
    (on b9 b8) (on b8 b5) (on b5 b3) (on b3 b6) (on b6 b2) (on b2 b7) (on b7 b1) (on b1 b4))))
