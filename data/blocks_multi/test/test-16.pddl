; blocks=15 towers=2
(define (problem blocks_multi-test-16) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15)
  (:init
    (handempty) (on b5 b1) (on b1 b6) (on b6 b3) (on b3 b11) (on b11 b8) (on b8 b12) (on b12 b2)
    (on b2 b13) (on b13 b7) (on b7 b9) (on b9 b15) (on b15 b14) (on b14 b10) (on b10 b4) (clear b5)
    (ontable b4))
  (:goal (and
    (on b11 b12) (on b12 b8) (on b8 b6) (on b6 b3) (on b3 b14) (on b14 b10) (on b10 b9) (on b1 b2)
    (on b2 b4) (on b4 b5) (on b5 b13) (on b13 b7) (on b7 b15))))
