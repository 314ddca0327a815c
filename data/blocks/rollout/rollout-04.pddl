; blocks=13
(define (problem blocks-rollout-04) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13)
  (:init
    (handempty) (on b5 b10) (on b10 b1) (on b1 b13) (on b13 b11) (on b11 b8) (on b8 b3) (on b3 b7)
    (on b7 b12) (on b12 b6) (on b6 b2) (on b2 b9) (clear b4) (clear b5) (ontable b4) (ontable b9))
  (:goal (and
    (on b5 b13) (on b13 b10) (on b10 b4) (on b4 b3) (on b3 b12) (on b12 b2) (on b2 b7) (on b7 b9)
    (on b9 b1) (on b1 b8) (on b8 b11) (on b11 b6))))
