; blocks=7 towers=2
(define (problem blocks_multi-train-14) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7)
  (:init
    (handempty) (on b6 b5) (on b5 b2) (on b2 b3) (on b3 b4) (on b1 b7) (clear b6) (clear b1)
    (ontable b4) (ontable b7))
  (:goal (and
    (on b6 b4) (on b4 b2) (on b2 b1) (on b1 b5) (on b5 b3))))
