; blocks=7
(define (problem blocks-train-07) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7)
  (:init
    (handempty) (on b6 b1) (on b3 b7) (on b7 b2) (on b2 b5) (on b5 b4) (clear b6) (clear b3)
    (ontable b1) (ontable b4))
  (:goal (and
    (on b5 b7) (on b7 b3) (on b3 b1) (on b1 b6) (on b6 b4) (on b4 b2))))
