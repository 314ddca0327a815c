; blocks=15
(define (problem blocks-rollout-05) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15)
  (:init
    (handempty) (on b14 b2) (on b2 b3) (on b3 b13) (on b13 b5) (on b5 b12) (on b12 b7) (on b7 b11)
    (on b11 b10) (on b10 b6) (on b6 b4) (on b4 b1) (on b1 b15) (on b15 b9) (clear b8) (clear b14)
    (ontable b8) (ontable b9))
  (:goal (and
    (on b11 b10) (on b10 b4) (on b4 b8) (on b8 b12) (on b12 b2) (on b2 b6) (on b6 b5) (on b5 b13)
    (on b13 b14) (on b14 b1) (on b1 b9) (on b9 b15) (on b15 b7) (on b7 b3))))
