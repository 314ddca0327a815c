; blocks=15
(define (problem blocks-test-16) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15)
  (:init
    (handempty) (on b2 b13) (on b13 b3) (on b3 b7) (on b7 b1) (on b1 b9) (on b9 b10) (on b14 b15)
    (on b15 b8) (on b8 b4) (on b6 b12) (on b12 b5) (on b5 b11) (clear b2) (clear b14) (clear b6)
    (ontable b10) (ontable b4) (ontable b11))
  (:goal (and
    (on b1 b6) (on b6 b4) (on b4 b7) (on b7 b9) (on b9 b14) (on b14 b13) (on b13 b8) (on b8 b2)
    (on b2 b15) (on b15 b12) (on b12 b5) (on b5 b3) (on b3 b10) (on b10 b11))))
