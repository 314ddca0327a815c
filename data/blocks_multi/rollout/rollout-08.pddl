; blocks=20 towers=5
(define (problem blocks_multi-rollout-08) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20)
  (:init
    (handempty) (on b11 b17) (on b17 b14) (on b14 b2) (on b2 b1) (on b1 b8) (on b8 b7) (on b7 b13)
    (on b13 b16) (on b16 b5) (on b5 b20) (on b20 b6) (on b6 b10) (on b10 b18) (on b18 b4)
    (on b4 b12) (on b12 b19) (on b19 b3) (on b3 b9) (on b9 b15) (clear b11) (ontable b15))
  (:goal (and
    (on b6 b18) (on b18 b20) (on b20 b4) (on b4 b15) (on b15 b14) (on b14 b16) (on b16 b17)
    (on b7 b2) (on b2 b13) (on b13 b3) (on b3 b1) (on b1 b9) (on b9 b11) (on b19 b10) (on b10 b5))))
