; blocks=11
(define (problem blocks-test-08) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11)
  (:init
    (handempty) (on b11 b2) (on b2 b3) (on b3 b4) (on b4 b1) (on b1 b8) (on b8 b9) (on b9 b7)
    (on b7 b5) (on b5 b10) (on b10 b6) (clear b11) (ontable b6))
  (:goal (and
    (on b1 b2) (on b2 b6) (on b6 b10) (on b10 b7) (on b7 b4) (on b4 b3) (on b3 b9) (on b9 b11)
    (on b11 b8) (on b8 b5))))
