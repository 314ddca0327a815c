; blocks=25
(define (problem blocks-test-38) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24 b25)
  (:init
    (handempty) (on b7 b19) (on b19 b4) (on b4 b1) (on b1 b23) (on b23 b18) (on b18 b24) (on b25 b9)
    (on b5 b20) (on b11 b6) (on b6 b8) (on b8 b10) (on b3 b14) (on b17 b2) (on b2 b16) (on b16 b12)
    (on b12 b22) (on b22 b21) (clear b13) (clear b15) (clear b7) (clear b25) (clear b5) (clear b11)
    (clear b3) (clear b17) (ontable b13) (ontable b15) (ontable b24) (ontable b9) (ontable b20)
    (ontable b10) (ontable b14) (ontable b21))
  (:goal (and
    (on b14 b25) (on b25 b12) (on b12 b21) (on b21 b15) (on b15 b24) (on b24 b5) (on b5 b22)
    (on b22 b4) (on b4 b20) (on b20 b2) (on b2 b16) (on b16 b3) (on b3 b17) (on b17 b13) (on b13 b8)
    (on b8 b7) (on b7 b19) (on b19 b6) (on b6 b18) (on b18 b11) (on b11 b23) (on b23 b9) (on b9 b1)
    (on b1 b10))))
