; blocks=6 towers=2
(define (problem blocks_multi-train-06) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6)
  (:init
    (handempty) (on b6 b2) (on b2 b1) (on b1 b3) (on b3 b4) (on b4 b5) (clear b6) (ontable b5))
  (:goal (and
    (on b3 b1) (on b1 b6) (on b2 b4) (on b4 b5))))
