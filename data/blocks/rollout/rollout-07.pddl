; blocks=23
(define (problem blocks-rollout-07) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23)
  (:init
    (handempty) (on b2 b3) (on b3 b16) (on b16 b18) (on b18 b20) (on b20 b17) (on b17 b12)
    (on b12 b5) (on b5 b7) (on b7 b10) (on b10 b4) (on b4 b11) (on b11 b13) (on b6 b23) (on b9 b8)
    (on b1 b15) (on b15 b19) (on b22 b14) (on b14 b21) (clear b2) (clear b6) (clear b9) (clear b1)
    (clear b22) (ontable b13) (ontable b23) (ontable b8) (ontable b19) (ontable b21))
  (:goal (and
    (on b6 b9) (on b9 b8) (on b8 b2) (on b2 b23) (on b23 b12) (on b12 b21) (on b21 b20) (on b20 b15)
    (on b15 b19) (on b19 b13) (on b13 b4) (on b4 b7) (on b7 b3) (on b3 b11) (on b11 b16) (on b16 b1)
    (on b1 b10) (on b10 b22) (on b22 b18) (on b18 b14) (on b14 b5) (on b5 b17))))
