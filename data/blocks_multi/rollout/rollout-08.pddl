; blocks=27 towers=5
(define (problem blocks_multi-rollout-08) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24 b25 b26
    b27)
  (:init
    (handempty) (on b11 b17) (on b17 b14) (on b14 b2) (on b1 b15) (on b15 b13) (on b13 b24)
    (on b24 b10) (on b10 b9) (on b9 b27) (on b27 b19) (on b19 b22) (on b22 b25) (on b25 b7)
    (on b7 b23) (on b23 b3) (on b3 b16) (on b16 b21) (on b21 b18) (on b18 b20) (on b20 b5)
    (on b5 b8) (on b8 b12) (on b12 b6) (on b6 b4) (on b4 b26) (clear b11) (clear b1) (ontable b2)
    (ontable b26))
  (:goal (and
    (on b8 b6) (on b6 b2) (on b2 b11) (on b11 b26) (on b26 b9) (on b9 b7) (on b7 b13) (on b13 b22)
    (on b22 b18) (on b25 b16) (on b15 b27) (on b27 b4) (on b4 b14) (on b14 b10) (on b20 b23)
    (on b23 b24) (on b24 b12) (on b12 b19) (on b19 b1) (on b5 b3) (on b3 b21) (on b21 b17))))
