; blocks=13 towers=2
(define (problem blocks_multi-rollout-04) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13)
  (:init
    (handempty) (on b7 b8) (on b8 b13) (on b13 b1) (on b1 b9) (on b9 b5) (on b5 b10) (on b10 b2)
    (on b2 b11) (on b11 b12) (on b12 b3) (on b3 b6) (on b6 b4) (clear b7) (ontable b4))
  (:goal (and
    (on b11 b2) (on b2 b5) (on b5 b7) (on b7 b3) (on b3 b8) (on b8 b12) (on b6 b10) (on b10 b9)
    (on b9 b4) (on b4 b13) (on b13 b1))))
