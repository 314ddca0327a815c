; blocks=7 towers=3
(define (problem blocks_multi-validation-03) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7)
  (:init
    (handempty) (on b1 b3) (on b7 b2) (on b2 b5) (on b5 b6) (on b6 b4) (clear b1) (clear b7)
    (ontable b3) (ontable b4))
  (:goal (and
    (on b6 b3) (on b7 b1) (on b2 b5) (on b5 b4))))
