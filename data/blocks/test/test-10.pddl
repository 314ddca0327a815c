; blocks=12
(define (problem blocks-test-10) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12)
  (:init
    (handempty) (on b1 b3) (on b5 b11) (on b11 b12) (on b8 b6) (on b6 b10) (on b10 b7) (on b7 b2)
    (on b2 b9) (on b9 b4) (clear b1) (clear b5) (clear b8) (ontable b3) (ontable b12) (ontable b4))
  (:goal (and
    (on b8 b9) (on b9 b4) (on b4 b11) (on b11 b12) (on b12 b7) (on b7 b5) (on b5 b10) (on b10 b6)
    (on b6 b1) (on b1 b3) (on b3 b2))))
