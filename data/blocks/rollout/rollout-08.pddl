; blocks=27
(define (problem blocks-rollout-08) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24 b25 b26
    b27)
  (:init
    (handempty) (on b10 b1) (on b1 b4) (on b8 b7) (on b19 b21) (on b21 b9) (on b9 b11) (on b11 b17)
    (on b17 b16) (on b16 b5) (on b5 b15) (on b15 b2) (on b2 b23) (on b23 b13) (on b13 b20)
    (on b20 b3) (on b3 b14) (on b14 b12) (on b12 b27) (on b27 b24) (on b24 b6) (on b6 b26)
    (on b26 b18) (on b18 b25) (on b25 b22) (clear b10) (clear b8) (clear b19) (ontable b4)
    (ontable b7) (ontable b22))
  (:goal (and
    (on b10 b18) (on b18 b13) (on b13 b9) (on b9 b14) (on b14 b12) (on b12 b27) (on b27 b4)
    (on b4 b25) (on b25 b3) (on b3 b2) (on b2 b17) (on b17 b8) (on b8 b21) (on b21 b23) (on b23 b20)
    (on b20 b16) (on b16 b26) (on b26 b6) (on b6 b5) (on b5 b24) (on b24 b7) (on b7 b1) (on b1 b19)
    (on b19 b22) (on b22 b15) (on b15 b11))))
