; blocks=26
(define (problem blocks-test-39) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24 b25 b26)
  (:init
    (handempty) (on b5 b24) (on b24 b2) (on b2 b15) (on b15 b12) (on b12 b9) (on b9 b11)
    (on b11 b18) (on b18 b4) (on b26 b25) (on b25 b16) (on b16 b7) (on b7 b8) (on b8 b14)
    (on b14 b19) (on b19 b21) (on b21 b10) (on b10 b17) (on b17 b22) (on b1 b3) (on b3 b23)
    (on b23 b20) (clear b5) (clear b26) (clear b1) (clear b6) (clear b13) (ontable b4) (ontable b22)
    (ontable b20) (ontable b6) (ontable b13))
  (:goal (and
    (on b24 b14) (on b14 b20) (on b20 b23) (on b23 b21) (on b21 b16) (on b16 b11) (on b11 b4)
    (on b4 b10) (on b10 b22) (on b22 b9) (on b9 b17) (on b17 b3) (on b3 b18) (on b18 b12)
    (on b12 b15) (on b15 b6) (on b6 b26) (on b26 b5) (on b5 b25) (on b25 b8) (on b8 b19) (on b19 b7)
    (on b7 b1) (on b1 b13) (on b13 b2))))
