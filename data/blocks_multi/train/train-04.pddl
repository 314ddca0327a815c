; blocks=5 towers=3
(define (problem blocks_multi-train-04) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5)
  (:init
    (handempty) (on b1 b3) (on b3 b2) (on b2 b5) (on b5 b4) (clear b1) (ontable b4))
  (:goal (and
    (on b2 b3) (on b4 b5))))
