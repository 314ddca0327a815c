; blocks=13
(define (problem blocks-test-12) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13)
  (:init
    (handempty) (on b10 b7) (on b7 b13) (on b13 b8) (on b8 b4) (on b4 b6) (on b6 b12) (on b12 b11)
    (on b2 b1) (on b1 b5) (on b5 b3) (clear b10) (clear b2) (clear b9) (ontable b11) (ontable b3)
    (ontable b9))
  (:goal (and
    (on b2 b13) (on b13 b11) (on b11 b12) (on b12 b9) (on b9 b1) (on b1 b3) (on b3 b5) (on b5 b7)
    (on b7 b8) (on b8 b6) (on b6 b4) (on b4 b10))))
