; blocks=12
(define (problem blocks-test-11) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12)
  (:init
    (handempty) (on b11 b6) (on b9 b3) (on b3 b8) (on b8 b2) (on b2 b1) (on b1 b5) (on b5 b4)
    (on b4 b7) (on b7 b10) (on b10 b12) (clear b11) (clear b9) (ontable b6) (ontable b12))
  (:goal (and
    (on b2 b10) (on b10 b3) (on b3 b1) (on b1 b9) (on b9 b12) (on b12 b6) (on b6 b8) (on b8 b7)
    (on b7 b4) (on b4 b11) (on b11 b5))))
