; blocks=8 towers=2
(define (problem blocks_multi-test-01) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8)
  (:init
    (handempty) (on b6 b7) (on b3 b4) (on b4 b2) (on b2 b8) (on b8 b1) (on b1 b5) (clear b6)
    (clear b3) (ontable b7) (ontable b5))
  (:goal (and
    (on b6 b4) (on b7 b8) (on b8 b2) (on b2 b3) (on b3 b1) (on b1 b5))))
