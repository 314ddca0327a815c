; blocks=24
(define (problem blocks-test-35) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24)
  (:init
    (handempty) (on b15 b2) (on b2 b22) (on b22 b7) (on b21 b3) (on b3 b8) (on b20 b5) (on b5 b16)
    (on b16 b14) (on b14 b1) (on b1 b23) (on b23 b19) (on b19 b13) (on b13 b4) (on b4 b9) (on b9 b6)
    (on b6 b11) (on b11 b18) (on b18 b10) (on b10 b24) (on b24 b12) (on b12 b17) (clear b15)
    (clear b21) (clear b20) (ontable b7) (ontable b8) (ontable b17))
  (:goal (and
    (on b22 b5) (on b5 b6) (on b6 b11) (on b11 b17) (on b17 b19) (on b19 b14) (on b14 b21)
    (on b21 b8) (on b8 b24) (on b24 b16) (on b16 b9) (on b9 b12) (on b12 b4) (on b4 b15)
    (on b15 b10) (on b10 b20) (on b20 b13) (on b13 b3) (on b3 b23) (on b23 b7) (on b7 b1)
    (on b1 b18) (on b18 b2))))
