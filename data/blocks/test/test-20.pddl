; blocks=17
(define (problem blocks-test-20) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17)
  (:init
    (handempty) (on b14 b11) (on b11 b12) (on b3 b15) (on b15 b13) (on b13 b6) (on b6 b4) (on b4 b8)
    (on b8 b2) (on b2 b7) (on b7 b5) (on b5 b10) (on b1 b17) (on b17 b9) (clear b16) (clear b14)
    (clear b3) (clear b1) (ontable b16) (ontable b12) (ontable b10) (ontable b9))
  (:goal (and
    (on b6 b10) (on b10 b14) (on b14 b9) (on b9 b7) (on b7 b8) (on b8 b2) (on b2 b4) (on b4 b17)
    (on b17 b13) (on b13 b3) (on b3 b12) (on b12 b16) (on b16 b11) (on b11 b15) (on b15 b1)
    (on b1 b5))))
