; blocks=6 towers=2
(define (problem blocks_multi-train-10) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6)
  (:init
    (handempty) (on b5 b1) (on b3 b4) (on b4 b2) (on b2 b6) (clear b5) (clear b3) (ontable b1)
    (ontable b6))
  (:goal (and
    (on b1 b3) (on b3 b2) (on b2 b6) (on b5 b4))))
