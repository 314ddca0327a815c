; blocks=6 towers=3
(define (problem blocks_multi-train-12) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6)
  (:init
    (handempty) (on b4 b2) (on b2 b1) (on b1 b3) (on b3 b5) (on b5 b6) (clear b4) (ontable b6))
  (:goal (and
    (on b1 b4) (on b4 b5) (on b5 b3))))
