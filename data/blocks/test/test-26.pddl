; blocks=19
(define (problem blocks-test-26) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19)
  (:init
    (handempty) (on b15 b7) (on b7 b19) (on b19 b1) (on b5 b4) (on b4 b10) (on b10 b11) (on b11 b9)
    (on b16 b2) (on b2 b13) (on b8 b6) (on b6 b14) (on b14 b12) (on b12 b17) (on b17 b3) (clear b15)
    (clear b5) (clear b16) (clear b8) (clear b18) (ontable b1) (ontable b9) (ontable b13)
    (ontable b3) (ontable b18))
  (:goal (and
    (on b3 b7) (on b7 b11) (on b11 b6) (on b6 b9) (on b9 b16) (on b16 b15) (on b15 b8) (on b8 b18)
    (on b18 b12) (on b12 b5) (on b5 b14) (on b14 b13) (on b13 b2) (on b2 b19) (on b19 b10)
    (on b10 b4) (on b4 b1) (on b1 b17))))
