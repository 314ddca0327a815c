; blocks=6 towers=3
(define (problem blocks_multi-train-13) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6)
  (:init
    (handempty) (on b5 b3) (on b1 b6) (on b6 b4) (on b4 b2) (clear b5) (clear b1) (ontable b3)
    (ontable b2))
  (:goal (and
    (on b3 b6) (on b2 b4) (on b4 b5))))
