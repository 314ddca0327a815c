; blocks=5
(define (problem blocks-train-03) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5)
  (:init
    (handempty) (on b5 b3) (on b3 b1) (on b1 b4) (on b4 b2) (clear b5) (ontable b2))
  (:goal (and
    (on b2 b5) (on b5 b4) (on b4 b1) (on b1 b3))))
