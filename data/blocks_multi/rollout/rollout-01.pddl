; blocks=9 towers=2
(define (problem blocks_multi-rollout-01) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9)
  (:init
    (handempty) (on b3 b5) (on b5 b7) (on b9 b4) (on b4 b8) (on b8 b6) (on b6 b1) (clear b2)
    (clear b3) (clear b9) (ontable b2) (ontable b7) (ontable b1))
  (:goal (and
    (on b5 b8) (on b7 b4) (on b4 b9) (on b9 b2) (on b2 b1) (on b1 b3) (on b3 b6))))
