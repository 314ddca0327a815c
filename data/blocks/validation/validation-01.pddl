; blocks=6
(define (problem blocks-validation-01) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6)
  (:init
    (handempty) (on b6 b1) (on b1 b5) (on b5 b3) (on b2 b4) (clear b6) (clear b2) (ontable b3)
    (ontable b4))
  (:goal (and
    (on b6 b3) (on b3 b1) (on b1 b5) (on b5 b4) (on b4 b2))))
