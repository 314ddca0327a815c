; blocks=15 towers=4
(define (problem blocks_multi-rollout-05) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15)
  (:init
    (handempty) (on b4 b5) (on b5 b2) (on b2 b3) (on b3 b15) (on b15 b8) (on b8 b1) (on b1 b10)
    (on b10 b7) (on b7 b12) (on b12 b6) (on b6 b14) (on b14 b13) (on b13 b9) (on b9 b11) (clear b4)
    (ontable b11))
  (:goal (and
    (on b9 b1) (on b1 b10) (on b14 b7) (on b7 b5) (on b5 b6) (on b6 b4) (on b4 b12) (on b13 b15)
    (on b15 b2) (on b2 b11) (on b11 b8))))
