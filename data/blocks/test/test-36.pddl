; blocks=24
(define (problem blocks-test-36) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24)
  (:init
    (handempty) (on b9 b11) (on b11 b8) (on b21 b22) (on b22 b18) (on b2 b20) (on b20 b6)
    (on b6 b19) (on b19 b5) (on b5 b14) (on b14 b23) (on b23 b10) (on b10 b12) (on b15 b4)
    (on b4 b7) (on b7 b16) (on b16 b1) (on b13 b24) (clear b9) (clear b21) (clear b2) (clear b15)
    (clear b13) (clear b3) (clear b17) (ontable b8) (ontable b18) (ontable b12) (ontable b1)
    (ontable b24) (ontable b3) (ontable b17))
  (:goal (and
    (on b3 b21) (on b21 b18) (on b18 b22) (on b22 b5) (on b5 b9) (on b9 b7) (on b7 b20) (on b20 b8)
    (on b8 b24) (on b24 b16) (on b16 b23) (on b23 b14) (on b14 b17) (on b17 b15) (on b15 b13)
    (on b13 b10) (on b10 b11) (on b11 b19) (on b19 b12) (on b12 b4) (on b4 b1) (on b1 b2) (on b2 b6))))
