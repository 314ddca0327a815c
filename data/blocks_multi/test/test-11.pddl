; blocks=13 towers=5
(define (problem blocks_multi-test-11) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13)
  (:init
    (handempty) (on b2 b6) (on b6 b9) (on b9 b3) (on b3 b5) (on b5 b12) (on b12 b10) (on b10 b1)
    (on b1 b8) (on b8 b4) (on b4 b11) (on b11 b7) (on b7 b13) (clear b2) (ontable b13))
  (:goal (and
    (on b11 b2) (on b2 b9) (on b9 b8) (on b6 b12) (on b12 b10) (on b10 b13) (on b13 b3) (on b7 b5))))
