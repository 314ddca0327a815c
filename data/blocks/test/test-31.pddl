; blocks=22
(define (problem blocks-test-31) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22)
  (:init
    (handempty) (on b8 b13) (on b13 b21) (on b21 b17) (on b17 b6) (on b6 b16) (on b16 b11)
    (on b11 b5) (on b5 b20) (on b20 b15) (on b15 b12) (on b12 b19) (on b19 b7) (on b7 b14)
    (on b14 b18) (on b3 b10) (on b10 b22) (on b22 b4) (on b4 b1) (on b1 b2) (on b2 b9) (clear b8)
    (clear b3) (ontable b18) (ontable b9))
  (:goal (and
    (on b19 b5) (on b5 b6) (on b6 b12) (on b12 b7) (on b7 b9) (on b9 b21) (on b21 b8) (on b8 b14)
    (on b14 b2) (on b2 b10) (on b10 b4) (on b4 b1) (on b1 b22) (on b22 b3) (on b3 b16) (on b16 b17)
    (on b17 b18) (on b18 b15) (on b15 b11) (on b11 b13) (on b13 b20))))
