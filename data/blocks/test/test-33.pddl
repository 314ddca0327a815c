; blocks=23
(define (problem blocks-test-33) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23)
  (:init
    (handempty) (on b19 b7) (on b7 b10) (on b10 b5) (on b5 b14) (on b14 b9) (on b9 b12) (on b12 b4)
    (on b4 b11) (on b11 b13) (on b13 b8) (on b8 b16) (on b16 b18) (on b18 b1) (on b1 b23)
    (on b23 b20) (on b20 b3) (on b3 b2) (on b2 b22) (on b22 b6) (on b6 b21) (on b21 b15)
    (on b15 b17) (clear b19) (ontable b17))
  (:goal (and
    (on b14 b1) (on b1 b3) (on b3 b20) (on b20 b10) (on b10 b11) (on b11 b23) (on b23 b19)
    (on b19 b8) (on b8 b7) (on b7 b18) (on b18 b22) (on b22 b12) (on b12 b2) (on b2 b9) (on b9 b15)
    (on b15 b6) (on b6 b5) (on b5 b4) (on b4 b17) (on b17 b16) (on b16 b21) (on b21 b13))))
