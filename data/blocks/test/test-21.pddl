; blocks=17
(define (problem blocks-test-21) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17)
  (:init
    (handempty) (on b17 b3) (on b3 b8) (on b8 b12) (on b5 b2) (on b2 b11) (on b11 b6) (on b6 b4)
    (on b4 b9) (on b9 b7) (on b7 b16) (on b16 b15) (on b15 b1) (on b13 b10) (clear b14) (clear b17)
    (clear b5) (clear b13) (ontable b14) (ontable b12) (ontable b1) (ontable b10))
  (:goal (and
    (on b7 b15) (on b15 b3) (on b3 b9) (on b9 b10) (on b10 b2) (on b2 b11) (on b11 b1) (on b1 b13)
    (on b13 b4) (on b4 b12) (on b12 b5) (on b5 b17) (on b17 b6) (on b6 b14) (on b14 b16) (on b16 b8))))
