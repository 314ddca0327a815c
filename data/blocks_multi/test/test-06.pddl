; blocks=10 towers=3
(define (problem blocks_multi-test-06) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10)
  (:init
    (handempty) (on b9 b1) (on b1 b5) (on b5 b8) (on b8 b2) (on b2 b10) (on b10 b7) (on b7 b3)
    (on b3 b6) (on b6 b4) (clear b9) (ontable b4))
  (:goal (and
    (on b6 b2) (on b5 b3) (on b4 b10) (on b10 b1) (on b1 b9) (on b9 b8) (on b8 b7))))
