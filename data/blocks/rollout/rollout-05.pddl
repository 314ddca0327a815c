; blocks=18
(define (problem blocks-rollout-05) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18)
  (:init
    (handempty) (on b15 b3) (on b3 b6) (on b6 b2) (on b2 b5) (on b5 b17) (on b17 b7) (on b7 b4)
    (on b4 b9) (on b9 b10) (on b10 b12) (on b12 b1) (on b1 b16) (on b16 b13) (on b13 b11)
    (on b11 b8) (on b14 b18) (clear b15) (clear b14) (ontable b8) (ontable b18))
  (:goal (and
    (on b3 b11) (on b11 b10) (on b10 b7) (on b7 b4) (on b4 b2) (on b2 b16) (on b16 b18) (on b18 b1)
    (on b1 b5) (on b5 b12) (on b12 b6) (on b6 b14) (on b14 b9) (on b9 b8) (on b8 b15) (on b15 b17)
    (on b17 b13))))
