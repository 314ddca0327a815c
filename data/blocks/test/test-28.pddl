; blocks=20
(define (problem blocks-test-28) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20)
  (:init
    (handempty) (on b14 b7) (on b17 b12) (on b13 b5) (on b5 b15) (on b15 b4) (on b4 b10)
    (on b10 b20) (on b20 b18) (on b18 b6) (on b6 b1) (on b1 b2) (on b2 b11) (on b11 b8) (on b8 b9)
    (on b9 b16) (on b16 b3) (on b3 b19) (clear b14) (clear b17) (clear b13) (ontable b7)
    (ontable b12) (ontable b19))
  (:goal (and
    (on b3 b8) (on b8 b18) (on b18 b7) (on b7 b5) (on b5 b13) (on b13 b15) (on b15 b6) (on b6 b19)
    (on b19 b12) (on b12 b4) (on b4 b9) (on b9 b11) (on b11 b20) (on b20 b16) (on b16 b14)
    (on b14 b2) (on b2 b1) (on b1 b10) (on b10 b17))))
