; blocks=16
(define (problem blocks-rollout-04) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16)
  (:init
    (handempty) (on b8 b5) (on b5 b10) (on b10 b1) (on b1 b4) (on b4 b14) (on b14 b13) (on b13 b2)
    (on b2 b15) (on b15 b11) (on b7 b3) (on b3 b16) (on b16 b6) (on b6 b9) (on b9 b12) (clear b8)
    (clear b7) (ontable b11) (ontable b12))
  (:goal (and
    (on b8 b3) (on b3 b5) (on b5 b4) (on b4 b15) (on b15 b14) (on b14 b1) (on b1 b2) (on b2 b13)
    (on b13 b7) (on b7 b6) (on b6 b16) (on b16 b12) (on b12 b11) (on b11 b9) (on b9 b10))))
