; blocks=19
(define (problem blocks-test-25) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19)
  (:init
    (handempty) (on b4 b1) (on b1 b3) (on b3 b19) (on b19 b5) (on b5 b16) (on b16 b6) (on b6 b10)
    (on b10 b17) (on b17 b14) (on b14 b12) (on b9 b13) (on b13 b18) (on b18 b2) (on b2 b7)
    (on b7 b15) (clear b11) (clear b8) (clear b4) (clear b9) (ontable b11) (ontable b8)
    (ontable b12) (ontable b15))
  (:goal (and
    (on b2 b1) (on b1 b14) (on b14 b4) (on b4 b15) (on b15 b6) (on b6 b11) (on b11 b9) (on b9 b18)
    (on b18 b7) (on b7 b13) (on b13 b3) (on b3 b12) (on b12 b17) (on b17 b10) (on b10 b16)
    (on b16 b5) (on b5 b19) (on b19 b8))))
