; blocks=11 towers=4
(define (problem blocks_multi-test-07) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11)
  (:init
    (handempty) (on b10 b11) (on b11 b4) (on b4 b9) (on b9 b5) (on b5 b8) (on b8 b1) (on b1 b7)
    (on b7 b2) (on b2 b6) (on b6 b3) (clear b10) (ontable b3))
  (:goal (and
    (on b5 b2) (on b2 b1) (on b1 b10) (on b8 b7) (on b7 b3) (on b3 b9) (on b9 b4))))
