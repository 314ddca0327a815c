; blocks=12 towers=2
(define (problem blocks_multi-test-09) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12)
  (:init
    (handempty) (on b3 b11) (on b11 b12) (on b12 b7) (on b7 b9) (on b9 b8) (on b8 b10) (on b10 b2)
    (on b2 b5) (on b5 b1) (on b1 b4) (on b4 b6) (clear b3) (ontable b6))
  (:goal (and
    (on b1 b12) (on b12 b6) (on b6 b10) (on b10 b3) (on b3 b4) (on b4 b2) (on b2 b9) (on b9 b8)
    (on b8 b11) (on b5 b7))))
