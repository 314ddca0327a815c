; blocks=6 towers=2
(define (problem blocks_multi-train-09) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6)
  (:init
    (handempty) (on b1 b5) (on b5 b6) (on b6 b4) (on b4 b3) (on b3 b2) (clear b1) (ontable b2))
  (:goal (and
    (on b3 b4) (on b5 b6) (on b6 b1) (on b1 b2))))
