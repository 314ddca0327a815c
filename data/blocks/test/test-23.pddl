; blocks=18
(define (problem blocks-test-23) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18)
  (:init
    (handempty) (on b10 b8) (on b8 b2) (on b2 b13) (on b13 b1) (on b1 b18) (on b18 b14) (on b14 b5)
    (on b16 b3) (on b3 b4) (on b4 b12) (on b12 b15) (on b6 b7) (clear b10) (clear b16) (clear b9)
    (clear b11) (clear b17) (clear b6) (ontable b5) (ontable b15) (ontable b9) (ontable b11)
    (ontable b17) (ontable b7))
  (:goal (and
    (on b7 b18) (on b18 b2) (on b2 b11) (on b11 b15) (on b15 b16) (on b16 b13) (on b13 b3)
    (on b3 b10) (on b10 b6) (on b6 b9) (on b9 b17) (on b17 b14) (on b14 b4) (on b4 b1) (on b1 b5)
    (on b5 b12) (on b12 b8))))
