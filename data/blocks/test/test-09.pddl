; blocks=11
(define (problem blocks-test-09) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11)
  (:init
    (handempty) (on b9 b4) (on b4 b3) (on b3 b10) (on b10 b1) (on b1 b7) (on b7 b11) (on b11 b6)
    (on b6 b5) (on b5 b2) (clear b9) (clear b8) (ontable b2) (ontable b8))
  (:goal (and
    (on b4 b6) (on b6 b5) (on b5 b11) (on b11 b7) (on b7 b10) (on b10 b2) (on b2 b8) (on b8 b1)
    (on b1 b3) (on b3 b9))))
