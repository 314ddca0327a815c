; blocks=16 towers=5
(define (problem blocks_multi-rollout-06) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16)
  (:init
    (handempty) (on b9 b6) (on b6 b3) (on b3 b10) (on b10 b14) (on b14 b12) (on b13 b5) (on b5 b16)
    (on b16 b8) (on b8 b7) (on b7 b15) (on b15 b2) (on b1 b11) (on b11 b4) (clear b9) (clear b13)
    (clear b1) (ontable b12) (ontable b2) (ontable b4))
  (:goal (and
    (on b4 b12) (on b12 b1) (on b1 b11) (on b11 b7) (on b6 b13) (on b13 b3) (on b3 b14) (on b15 b9)
    (on b5 b8) (on b2 b10) (on b10 b16))))
