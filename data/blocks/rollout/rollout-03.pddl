; blocks=13
(define (problem blocks-rollout-03) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13)
  (:init
    (handempty) (on b13 b6) (on b6 b8) (on b4 b3) (on b3 b10) (on b10 b11) (on b9 b1) (on b1 b12)
    (on b12 b7) (on b7 b2) (clear b13) (clear b4) (clear b9) (clear b5) (ontable b8) (ontable b11)
    (ontable b2) (ontable b5))
  (:goal (and
    (on b1 b6) (on b6 b10) (on b10 b7) (on b7 b11) (on b11 b13) (on b13 b12) (on b12 b2) (on b2 b3)
    (on b3 b4) (on b4 b8) (on b8 b5) (on b5 b9))))
