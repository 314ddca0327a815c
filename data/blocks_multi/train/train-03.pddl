; blocks=5 towers=2
(define (problem blocks_multi-train-03) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5)
  (:init
    (handempty) (on b5 b3) (on b3 b1) (on b1 b2) (on b2 b4) (clear b5) (ontable b4))
  (:goal (and
    (on b3 b5) (on b5 b4) (on b4 b1))))
