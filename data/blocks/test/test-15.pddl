; blocks=14
(define (problem blocks-test-15) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14)
  (:init
    (handempty) (on b10 b7) (on b7 b14) (on b14 b4) (on b4 b6) (on b6 b11) (on b11 b3) (on b3 b13)
    (on b13 b12) (on b12 b1) (on b5 b8) (on b8 b9) (on b9 b2) (clear b10) (clear b5) (ontable b1)
    (ontable b2))
  (:goal (and
    (on b6 b1) (on b1 b13) (on b13 b8) (on b8 b7) (on b7 b14) (on b14 b3) (on b3 b11) (on b11 b10)
    (on b10 b4) (on b4 b12) (on b12 b9) (on b9 b5) (on b5 b2))))
