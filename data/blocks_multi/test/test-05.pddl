; blocks=10 towers=2
(define (problem blocks_multi-test-05) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10)
  (:init
    (handempty) (on b10 b3) (on b3 b1) (on b1 b9) (on b9 b4) (on b4 b5) (on b5 b8) (on b8 b2)
    (on b2 b6) (on b6 b7) (clear b10) (ontable b7))
  (:goal (and
    (on b3 b8) (on b8 b4) (on b4 b6) (on b6 b2) (on b5 b7) (on b7 b9) (on b9 b1) (on b1 b10))))
