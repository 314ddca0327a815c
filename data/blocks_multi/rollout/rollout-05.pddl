; blocks=18 towers=4
(define (problem blocks_multi-rollout-05) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18)
  (:init
    (handempty) (on b4 b7) (on b7 b9) (on b9 b2) (on b3 b18) (on b8 b1) (on b1 b12) (on b12 b5)
    (on b10 b14) (on b14 b13) (on b15 b11) (on b11 b6) (on b6 b17) (clear b4) (clear b3) (clear b8)
    (clear b16) (clear b10) (clear b15) (ontable b2) (ontable b18) (ontable b5) (ontable b16)
    (ontable b13) (ontable b17))
  (:goal (and
    (on b2 b8) (on b4 b13) (on b17 b18) (on b18 b3) (on b3 b9) (on b9 b1) (on b1 b6) (on b6 b11)
    (on b11 b16) (on b16 b14) (on b14 b10) (on b15 b5) (on b5 b12) (on b12 b7))))
