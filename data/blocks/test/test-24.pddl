; blocks=18
(define (problem blocks-test-24) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18)
  (:init
    (handempty) (on b1 b6) (on b6 b9) (on b9 b2) (on b8 b7) (on b7 b12) (on b12 b14) (on b14 b11)
    (on b11 b13) (on b13 b3) (on b3 b15) (on b15 b17) (on b10 b5) (on b5 b18) (on b18 b4)
    (on b4 b16) (clear b1) (clear b8) (clear b10) (ontable b2) (ontable b17) (ontable b16))
  (:goal (and
    (on b6 b10) (on b10 b9) (on b9 b14) (on b14 b11) (on b11 b1) (on b1 b3) (on b3 b15) (on b15 b17)
    (on b17 b12) (on b12 b16) (on b16 b7) (on b7 b2) (on b2 b5) (on b5 b13) (on b13 b8) (on b8 b18)
    (on b18 b4))))
