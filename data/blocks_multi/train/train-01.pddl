; blocks=4 towers=2
(define (problem blocks_multi-train-01) (:domain blocks)
  (:objects
    b1 b2 b3 b4)
  (:init
    (handempty) (on b2 b4) (on b4 b3) (on b3 b1) (clear b2) (ontable b1))
  (:goal (and
    (on b1 b4) (on b4 b3))))
