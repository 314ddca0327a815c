; blocks=20
(define (problem blocks-test-27) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20)
  (:init
    (handempty) (on b7 b17) (on b13 b14) (on b14 b3) (on b3 b10) (on b10 b19) (on b19 b18)
    (on b18 b20) (on b20 b16) (on b16 b15) (on b15 b8) (on b8 b12) (on b12 b5) (on b5 b11)
    (on b11 b9) (on b9 b4) (on b4 b2) (on b2 b6) (clear b1) (clear b7) (clear b13) (ontable b1)
    (ontable b17) (ontable b6))
  (:goal (and
    (on b7 b19) (on b19 b1) (on b1 b11) (on b11 b2) (on b2 b17) (on b17 b9) (on b9 b18) (on b18 b5)
    (on b5 b3) (on b3 b10) (on b10 b12) (on b12 b16) (on b16 b15) (on b15 b14) (on b14 b4)
    (on b4 b8) (on b8 b13) (on b13 b6) (on b6 b20))))
