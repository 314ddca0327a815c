; blocks=14
(define (problem blocks-test-14) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14)
  (:init
    (handempty) (on b6 b8) (on b8 b2) (on b2 b7) (on b7 b3) (on b1 b10) (on b10 b11) (on b11 b13)
    (on b13 b14) (on b14 b9) (on b12 b5) (clear b4) (clear b6) (clear b1) (clear b12) (ontable b4)
    (ontable b3) (ontable b9) (ontable b5))
  (:goal (and
    (on b13 b14) (on b14 b1) (on b1 b6) (on b6 b12) (on b12 b8) (on b8 b5) (on b5 b2) (on b2 b10)
    (on b10 b3) (on b3 b9) (on b9 b11) (on b11 b7) (on b7 b4))))
