; blocks=6
(define (problem blocks-train-04) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6)
  (:init
    (handempty) (on b4 b6) (on b6 b3) (on b3 b2) (on b2 b1) (on b1 b5) (clear b4) (ontable b5))
  (:goal (and
    (on b6 b2) (on b2 b1) (on b1 b5) (on b5 b4) (on b4 b3))))
