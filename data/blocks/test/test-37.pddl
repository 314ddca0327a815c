; blocks=25
(define (problem blocks-test-37) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24 b25)
  (:init
    (handempty) (on b16 b14) (on b14 b23) (on b23 b5) (on b5 b19) (on b19 b7) (on b7 b20)
    (on b20 b18) (on b18 b22) (on b10 b25) (on b25 b12) (on b12 b4) (on b4 b11) (on b11 b3)
    (on b3 b15) (on b15 b1) (on b1 b17) (on b17 b9) (on b9 b21) (on b2 b24) (on b24 b13) (on b13 b6)
    (on b6 b8) (clear b16) (clear b10) (clear b2) (ontable b22) (ontable b21) (ontable b8))
  (:goal (and
    (on b25 b1) (on b1 b23) (on b23 b21) (on b21 b5) (on b5 b7) (on b7 b17) (on b17 b12)
    (on b12 b11) (on b11 b19) (on b19 b16) (on b16 b8) (on b8 b9) (on b9 b13) (on b13 b4)
    (on b4 b24) (on b24 b2) (on b2 b3) (on b3 b18) (on b18 b15) (on b15 b6) (on b6 b22) (on b22 b14)
    (on b14 b20) (on b20 b10))))
