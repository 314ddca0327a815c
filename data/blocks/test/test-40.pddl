; blocks=26
(define (problem blocks-test-40) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24 b25 b26)
  (:init
    (handempty) (on b5 b7) (on b16 b2) (on b2 b6) (on b6 b20) (on b20 b15) (on b4 b9) (on b9 b21)
    (on b21 b8) (on b8 b26) (on b26 b12) (on b12 b23) (on b23 b24) (on b24 b14) (on b14 b13)
    (on b3 b18) (on b18 b11) (on b11 b22) (on b22 b10) (on b10 b1) (on b1 b25) (clear b5)
    (clear b17) (clear b16) (clear b4) (clear b19) (clear b3) (ontable b7) (ontable b17)
    (ontable b15) (ontable b13) (ontable b19) (ontable b25))
  (:goal (and
    (on b7 b11) (on b11 b20) (on b20 b5) (on b5 b15) (on b15 b21) (on b21 b26) (on b26 b3)
    (on b3 b18) (on b18 b22) (on b22 b24) (on b24 b23) (on b23 b4) (on b4 b13) (on b13 b9)
    (on b9 b8) (on b8 b2) (on b2 b25) (on b25 b10) (on b10 b16) (on b16 b12) (on b12 b17)
    (on b17 b19) (on b19 b6) (on b6 b14) (on b14 b1))))
