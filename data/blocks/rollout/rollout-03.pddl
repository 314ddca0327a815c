; blocks=12
(define (problem blocks-rollout-03) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12)
  (:init
    (handempty) (on b6 b8) (on b8 b4) (on b3 b10) (on b10 b11) (on b11 b9) (on b1 b12) (on b12 b7)
    (on b7 b2) (clear b6) (clear b3) (clear b1) (clear b5) (ontable b4) (ontable b9) (ontable b2)
    (ontable b5))
  (:goal (and
    (on b1 b6) (on b6 b10) (on b10 b7) (on b7 b9) (on b9 b5) (on b5 b12) (on b12 b2) (on b2 b3)
    (on b3 b4) (on b4 b8) (on b8 b11))))
