; blocks=22
(define (problem blocks-test-32) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22)
  (:init
    (handempty) (on b7 b12) (on b12 b17) (on b17 b20) (on b3 b1) (on b1 b16) (on b16 b5) (on b5 b6)
    (on b6 b2) (on b2 b4) (on b13 b14) (on b8 b11) (on b11 b22) (on b22 b21) (on b18 b15)
    (on b15 b10) (clear b19) (clear b9) (clear b7) (clear b3) (clear b13) (clear b8) (clear b18)
    (ontable b19) (ontable b9) (ontable b20) (ontable b4) (ontable b14) (ontable b21) (ontable b10))
  (:goal (and
    (on b13 b6) (on b6 b9) (on b9 b22) (on b22 b16) (on b16 b4) (on b4 b2) (on b2 b3) (on b3 b11)
    (on b11 b8) (on b8 b19) (on b19 b17) (on b17 b21) (on b21 b12) (on b12 b1) (on b1 b20)
    (on b20 b7) (on b7 b15) (on b15 b10) (on b10 b14) (on b14 b5) (on b5 b18))))
