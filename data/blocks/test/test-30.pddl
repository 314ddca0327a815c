; blocks=21
(define (problem blocks-test-30) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21)
  (:init
    (handempty) (on b16 b8) (on b8 b18) (on b18 b1) (on b1 b19) (on b19 b4) (on b4 b13) (on b13 b3)
    (on b3 b7) (on b7 b20) (on b20 b14) (on b14 b11) (on b11 b17) (on b17 b10) (on b12 b9)
    (on b9 b6) (on b6 b15) (on b15 b2) (on b2 b21) (on b21 b5) (clear b16) (clear b12) (ontable b10)
    (ontable b5))
  (:goal (and
    (on b18 b21) (on b21 b13) (on b13 b19) (on b19 b7) (on b7 b3) (on b3 b8) (on b8 b17) (on b17 b9)
    (on b9 b5) (on b5 b1) (on b1 b2) (on b2 b12) (on b12 b6) (on b6 b20) (on b20 b4) (on b4 b15)
    (on b15 b14) (on b14 b10) (on b10 b11) (on b11 b16))))
