; blocks=21
(define (problem blocks-test-29) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21)
  (:init
    (handempty) (on b13 b6) (on b18 b8) (on b8 b9) (on b9 b19) (on b19 b17) (on b17 b2) (on b2 b15)
    (on b15 b20) (on b20 b1) (on b1 b21) (on b3 b4) (on b4 b10) (on b11 b12) (on b12 b7) (on b7 b16)
    (on b16 b5) (on b5 b14) (clear b13) (clear b18) (clear b3) (clear b11) (ontable b6)
    (ontable b21) (ontable b10) (ontable b14))
  (:goal (and
    (on b11 b1) (on b1 b14) (on b14 b8) (on b8 b15) (on b15 b9) (on b9 b16) (on b16 b6) (on b6 b19)
    (on b19 b18) (on b18 b7) (on b7 b4) (on b4 b2) (on b2 b21) (on b21 b3) (on b3 b17) (on b17 b5)
    (on b5 b13) (on b13 b12) (on b12 b10) (on b10 b20))))
