; blocks=15
(define (problem blocks-test-17) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15)
  (:init
    (handempty) (on b1 b11) (on b11 b7) (on b7 b8) (on b8 b12) (on b12 b9) (on b9 b15) (on b15 b5)
    (on b5 b6) (on b6 b13) (on b13 b10) (on b10 b14) (on b14 b2) (on b2 b3) (on b3 b4) (clear b1)
    (ontable b4))
  (:goal (and
    (on b9 b3) (on b3 b10) (on b10 b8) (on b8 b2) (on b2 b15) (on b15 b7) (on b7 b4) (on b4 b6)
    (on b6 b11) (on b11 b13) (on b13 b1) (on b1 b5) (on b5 b14) (on b14 b12))))
