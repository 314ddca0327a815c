; blocks=16
(define (problem blocks-test-18) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16)
  (:init
    (handempty) (on b10 b7) (on b7 b4) (on b4 b13) (on b16 b2) (on b2 b15) (on b15 b8) (on b3 b5)
    (on b5 b11) (on b11 b12) (on b12 b1) (on b1 b9) (on b9 b6) (clear b10) (clear b16) (clear b3)
    (clear b14) (ontable b13) (ontable b8) (ontable b6) (ontable b14))
  (:goal (and
    (on b5 b10) (on b10 b9) (on b9 b7) (on b7 b14) (on b14 b11) (on b11 b3) (on b3 b8) (on b8 b2)
    (on b2 b6) (on b6 b1) (on b1 b13) (on b13 b15) (on b15 b4) (on b4 b12) (on b12 b16))))
