; blocks=18
(define (problem blocks-rollout-07) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18)
  (:init
    (handempty) (on b2 b3) (on b3 b16) (on b9 b15) (on b15 b11) (on b11 b12) (on b14 b6) (on b6 b17)
    (on b17 b7) (on b7 b5) (on b18 b10) (on b10 b13) (on b13 b1) (on b4 b8) (clear b2) (clear b9)
    (clear b14) (clear b18) (clear b4) (ontable b16) (ontable b12) (ontable b5) (ontable b1)
    (ontable b8))
  (:goal (and
    (on b2 b3) (on b3 b13) (on b13 b15) (on b15 b16) (on b16 b12) (on b12 b8) (on b8 b17)
    (on b17 b5) (on b5 b4) (on b4 b1) (on b1 b18) (on b18 b11) (on b11 b7) (on b7 b14) (on b14 b10)
    (on b10 b9) (on b9 b6))))
