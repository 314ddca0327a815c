; blocks=12 towers=3
(define (problem blocks_multi-test-10) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12)
  (:init
    (handempty) (on b8 b4) (on b4 b12) (on b12 b1) (on b1 b11) (on b11 b10) (on b10 b7) (on b7 b6)
    (on b6 b5) (on b5 b3) (on b3 b9) (on b9 b2) (clear b8) (ontable b2))
  (:goal (and
    (on b3 b2) (on b2 b12) (on b12 b1) (on b1 b6) (on b6 b7) (on b10 b5) (on b5 b11) (on b11 b9)
    (on b9 b4))))
