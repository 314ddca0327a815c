; blocks=6
(define (problem blocks-train-05) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6)
  (:init
    (handempty) (on b5 b3) (on b3 b4) (on b4 b6) (on b6 b2) (on b2 b1) (clear b5) (ontable b1))
  (:goal (and
    (on b1 b6) (on b6 b5) (on b5 b2) (on b2 b3) (on b3 b4))))
