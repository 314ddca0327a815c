; blocks=6 towers=3
(define (problem blocks_multi-train-11) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6)
  (:init
    (handempty) (on b1 b5) (on b5 b4) (on b4 b6) (on b6 b2) (on b2 b3) (clear b1) (ontable b3))
  (:goal (and
    (on b4 b1) (on b1 b2) (on b5 b6))))
