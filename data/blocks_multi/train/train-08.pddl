; blocks=6 towers=2
(define (problem blocks_multi-train-08) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6)
  (:init
    (handempty) (on b6 b4) (on b4 b5) (on b5 b2) (on b2 b1) (on b1 b3) (clear b6) (ontable b3))
  (:goal (and
    (on b3 b5) (on b1 b2) (on b2 b4) (on b4 b6))))
