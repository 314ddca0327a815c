; blocks=4
(define (problem blocks-train-01) (:domain blocks)
  (:objects
    b1 b2 b3 b4)
  (:init
    (handempty) (on b4 b1) (on b1 b2) (on b2 b3) (clear b4) (ontable b3))
  (:goal (and
    (on b2 b3) (on b3 b1) (on b1 b4))))
