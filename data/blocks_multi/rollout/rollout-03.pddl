; blocks=13 towers=5
(define (problem blocks_multi-rollout-03) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13)
  (:init
    (handempty) (on b8 b6) (on b6 b3) (on b3 b13) (on b13 b9) (on b9 b1) (on b10 b4) (on b11 b2)
    (on b2 b7) (on b7 b5) (on b5 b12) (clear b8) (clear b10) (clear b11) (ontable b1) (ontable b4)
    (ontable b12))
  (:goal (and
    (on b7 b8) (on b8 b2) (on b2 b13) (on b3 b6) (on b6 b1) (on b4 b5) (on b5 b10) (on b10 b11))))
