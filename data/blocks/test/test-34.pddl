; blocks=23
(define (problem blocks-test-34) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23)
  (:init
    (handempty) (on b5 b18) (on b18 b1) (on b1 b15) (on b16 b23) (on b2 b10) (on b10 b11)
    (on b11 b21) (on b3 b20) (on b20 b8) (on b8 b9) (on b9 b22) (on b13 b12) (on b12 b6) (on b6 b17)
    (on b17 b7) (on b7 b4) (clear b14) (clear b5) (clear b16) (clear b2) (clear b19) (clear b3)
    (clear b13) (ontable b14) (ontable b15) (ontable b23) (ontable b21) (ontable b19) (ontable b22)
    (ontable b4))
  (:goal (and
    (on b19 b21) (on b21 b8) (on b8 b14) (on b14 b7) (on b7 b20) (on b20 b13) (on b13 b10)
    (on b10 b12) (on b12 b6) (on b6 b4) (on b4 b23) (on b23 b16) (on b16 b2) (on b2 b11)
    (on b11 b22) (on b22 b18) (on b18 b1) (on b1 b5) (on b5 b9) (on b9 b3) (on b3 b17) (on b17 b15))))
