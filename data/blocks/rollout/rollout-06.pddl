; blocks=20
(define (problem blocks-rollout-06) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20)
  (:init
    (handempty) (on b9 b17) (on b17 b14) (on b14 b19) (on b19 b8) (on b8 b2) (on b2 b15)
    (on b15 b20) (on b20 b3) (on b3 b18) (on b18 b7) (on b7 b16) (on b16 b6) (on b6 b10) (on b10 b5)
    (on b5 b13) (on b13 b12) (on b12 b11) (on b11 b1) (on b1 b4) (clear b9) (ontable b4))
  (:goal (and
    (on b20 b6) (on b6 b9) (on b9 b1) (on b1 b17) (on b17 b11) (on b11 b8) (on b8 b13) (on b13 b12)
    (on b12 b7) (on b7 b18) (on b18 b16) (on b16 b4) (on b4 b14) (on b14 b19) (on b19 b15)
    (on b15 b5) (on b5 b2) (on b2 b10) (on b10 b3))))
