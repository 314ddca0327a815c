; blocks=14 towers=3
(define (problem blocks_multi-test-13) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14)
  (:init
    (handempty) (on b11 b7) (on b7 b13) (on b13 b5) (on b5 b9) (on b9 b10) (on b10 b6) (on b6 b1)
    (on b1 b12) (on b12 b2) (on b2 b4) (on b4 b8) (on b8 b3) (on b3 b14) (clear b11) (ontable b14))
  (:goal (and
    (on b14 b13) (on b13 b8) (on b8 b12) (on b12 b6) (on b6 b2) (on b2 b10) (on b10 b3) (on b5 b9)
    (on b9 b4) (on b4 b11) (on b11 b1))))
