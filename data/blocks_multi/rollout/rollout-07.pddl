; blocks=18 towers=3
(define (problem blocks_multi-rollout-07) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18)
  (:init
    (handempty) (on b3 b11) (on b11 b14) (on b10 b6) (on b6 b16) (on b16 b5) (on b7 b12) (on b15 b8)
    (on b8 b4) (on b4 b18) (on b18 b2) (on b2 b17) (on b17 b1) (on b1 b13) (clear b3) (clear b10)
    (clear b7) (clear b9) (clear b15) (ontable b14) (ontable b5) (ontable b12) (ontable b9)
    (ontable b13))
  (:goal (and
    (on b3 b12) (on b12 b7) (on b1 b14) (on b14 b15) (on b16 b4) (on b4 b2) (on b2 b17) (on b17 b6)
    (on b6 b9) (on b9 b11) (on b11 b8) (on b8 b10) (on b10 b5) (on b5 b18) (on b18 b13))))
