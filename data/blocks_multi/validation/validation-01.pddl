; blocks=6 towers=2
(define (problem blocks_multi-validation-01) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6)
  (:init
    (handempty) (on b5 b4) (on b4 b6) (on b6 b2) (on b1 b3) (clear b5) (clear b1) (ontable b2)
    (ontable b3))
  (:goal (and
    (on b6 b3) (on b3 b5) (on b5 b2) (on b1 b4))))
