; blocks=17
(define (problem blocks-test-22) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17)
  (:init
    (handempty) (on b13 b10) (on b3 b4) (on b4 b5) (on b5 b9) (on b9 b8) (on b8 b14) (on b14 b7)
    (on b11 b6) (on b6 b12) (on b12 b15) (on b15 b16) (on b2 b17) (on b17 b1) (clear b13) (clear b3)
    (clear b11) (clear b2) (ontable b10) (ontable b7) (ontable b16) (ontable b1))
  (:goal (and
    (on b8 b15) (on b15 b9) (on b9 b4) (on b4 b1) (on b1 b5) (on b5 b14) (on b14 b12) (on b12 b10)
    (on b10 b2) (on b2 b3) (on b3 b6) (on b6 b11) (on b11 b13) (on b13 b7) (on b7 b17) (on b17 b16))))
