; blocks=23 towers=3
(define (problem blocks_multi-rollout-07) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23)
  (:init
    (handempty) (on b3 b19) (on b19 b11) (on b20 b14) (on b14 b12) (on b12 b21) (on b21 b9)
    (on b9 b15) (on b15 b7) (on b7 b5) (on b5 b16) (on b13 b18) (on b18 b8) (on b8 b6) (on b6 b2)
    (on b22 b1) (on b1 b10) (on b10 b4) (on b4 b23) (clear b3) (clear b20) (clear b13) (clear b17)
    (clear b22) (ontable b11) (ontable b16) (ontable b2) (ontable b17) (ontable b23))
  (:goal (and
    (on b7 b1) (on b2 b13) (on b13 b23) (on b23 b4) (on b4 b20) (on b20 b11) (on b11 b14)
    (on b14 b8) (on b8 b15) (on b15 b16) (on b16 b10) (on b10 b3) (on b3 b6) (on b6 b19)
    (on b19 b22) (on b22 b9) (on b17 b21) (on b21 b12) (on b12 b5) (on b5 b18))))
