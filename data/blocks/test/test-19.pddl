; blocks=16
(define (problem blocks-test-19) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16)
  (:init
    (handempty) (on b5 b14) (on b14 b4) (on b4 b6) (on b6 b12) (on b12 b11) (on b11 b15) (on b15 b3)
    (on b3 b16) (on b16 b7) (on b7 b10) (on b10 b1) (on b1 b9) (on b9 b2) (on b2 b13) (on b13 b8)
    (clear b5) (ontable b8))
  (:goal (and
    (on b3 b11) (on b11 b7) (on b7 b12) (on b12 b4) (on b4 b16) (on b16 b5) (on b5 b8) (on b8 b1)
    (on b1 b14) (on b14 b10) (on b10 b13) (on b13 b6) (on b6 b2) (on b2 b9) (on b9 b15))))
