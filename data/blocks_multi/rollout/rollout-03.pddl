; blocks=12 towers=5
(define (problem blocks_multi-rollout-03) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12)
  (:init
    (handempty) (on b8 b6) (on b6 b3) (on b3 b12) (on b12 b1) (on b1 b9) (on b4 b10) (on b2 b7)
    (on b7 b5) (on b5 b11) (clear b8) (clear b4) (clear b2) (ontable b9) (ontable b10) (ontable b11))
  (:goal (and
    (on b7 b8) (on b8 b2) (on b2 b3) (on b6 b1) (on b1 b4) (on b5 b12) (on b12 b10))))
