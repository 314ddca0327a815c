; blocks=16 towers=2
(define (problem blocks_multi-rollout-04) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16)
  (:init
    (handempty) (on b2 b7) (on b8 b15) (on b15 b12) (on b1 b10) (on b10 b9) (on b9 b5) (on b5 b11)
    (on b11 b16) (on b13 b14) (on b14 b3) (on b6 b4) (clear b2) (clear b8) (clear b1) (clear b13)
    (clear b6) (ontable b7) (ontable b12) (ontable b16) (ontable b3) (ontable b4))
  (:goal (and
    (on b14 b11) (on b11 b3) (on b3 b8) (on b8 b4) (on b4 b16) (on b16 b5) (on b5 b7) (on b7 b10)
    (on b10 b12) (on b12 b13) (on b15 b2) (on b2 b6) (on b6 b1) (on b1 b9))))
