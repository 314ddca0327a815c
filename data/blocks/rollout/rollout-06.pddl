; blocks=16
(define (problem blocks-rollout-06) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16)
  (:init
    (handempty) (on b9 b16) (on b16 b12) (on b12 b10) (on b10 b7) (on b7 b15) (on b15 b11)
    (on b11 b4) (on b4 b2) (on b2 b1) (on b1 b5) (on b5 b8) (on b8 b14) (on b14 b6) (on b6 b3)
    (on b3 b13) (clear b9) (ontable b13))
  (:goal (and
    (on b10 b6) (on b6 b13) (on b13 b16) (on b16 b4) (on b4 b7) (on b7 b14) (on b14 b3) (on b3 b5)
    (on b5 b1) (on b1 b11) (on b11 b12) (on b12 b8) (on b8 b9) (on b9 b15) (on b15 b2))))
