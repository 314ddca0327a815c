; blocks=6 towers=1
(define (problem blocks_multi-train-05) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6)
  (:init
    (handempty) (on b2 b5) (on b5 b3) (on b3 b6) (on b6 b1) (on b1 b4) (clear b2) (ontable b4))
  (:goal (and
    (on b5 b4) (on b4 b6) (on b6 b2) (on b2 b1) (on b1 b3))))
