; blocks=20 towers=5
(define (problem blocks_multi-rollout-06) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20)
  (:init
    (handempty) (on b19 b9) (on b9 b11) (on b11 b6) (on b6 b17) (on b17 b3) (on b3 b10) (on b10 b5)
    (on b5 b13) (on b13 b20) (on b20 b18) (on b18 b14) (on b2 b1) (on b1 b8) (on b8 b15)
    (on b15 b12) (on b12 b16) (on b16 b7) (clear b19) (clear b4) (clear b2) (ontable b14)
    (ontable b4) (ontable b7))
  (:goal (and
    (on b12 b6) (on b1 b10) (on b10 b18) (on b18 b8) (on b8 b14) (on b14 b19) (on b19 b3)
    (on b3 b11) (on b5 b9) (on b9 b15) (on b15 b17) (on b17 b16) (on b16 b7) (on b7 b20) (on b20 b4))))
