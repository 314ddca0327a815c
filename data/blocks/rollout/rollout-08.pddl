; blocks=20
(define (problem blocks-rollout-08) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20)
  (:init
    (handempty) (on b5 b10) (on b10 b1) (on b1 b4) (on b17 b19) (on b19 b12) (on b12 b11)
    (on b13 b20) (on b20 b6) (on b6 b16) (on b9 b14) (on b14 b2) (on b2 b18) (on b7 b3) (on b3 b15)
    (clear b5) (clear b8) (clear b17) (clear b13) (clear b9) (clear b7) (ontable b4) (ontable b8)
    (ontable b11) (ontable b16) (ontable b18) (ontable b15))
  (:goal (and
    (on b1 b17) (on b17 b20) (on b20 b3) (on b3 b5) (on b5 b19) (on b19 b2) (on b2 b16) (on b16 b9)
    (on b9 b7) (on b7 b13) (on b13 b11) (on b11 b6) (on b6 b15) (on b15 b18) (on b18 b4) (on b4 b8)
    (on b8 b10) (on b10 b12) (on b12 b14))))
