; blocks=13
(define (problem blocks-test-13) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13)
  (:init
    (handempty) (on b9 b7) (on b7 b12) (on b12 b4) (on b4 b2) (on b2 b13) (on b8 b5) (on b5 b10)
    (on b11 b1) (on b1 b6) (clear b9) (clear b3) (clear b8) (clear b11) (ontable b13) (ontable b3)
    (ontable b10) (ontable b6))
  (:goal (and
    (on b10 b12) (on b12 b3) (on b3 b13) (on b13 b6) (on b6 b8) (on b8 b5) (on b5 b11) (on b11 b9)
    (on b9 b7) (on b7 b4) (on b4 b1) (on b1 b2))))
