; blocks=11 towers=3
(define (problem blocks_multi-rollout-02) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11)
  (:init
    (handempty) (on b9 b8) (on b8 b3) (on b3 b1) (on b1 b5) (on b4 b7) (on b7 b6) (on b2 b11)
    (on b11 b10) (clear b9) (clear b4) (clear b2) (ontable b5) (ontable b6) (ontable b10))
  (:goal (and
    (on b11 b9) (on b9 b5) (on b5 b8) (on b8 b2) (on b2 b1) (on b7 b6) (on b6 b10) (on b10 b4))))
