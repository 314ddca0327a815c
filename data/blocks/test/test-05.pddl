; blocks=9
(define (problem blocks-test-05) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9)
  (:init
    (handempty) (on b1 b2) (on b2 b5) (on b5 b8) (on b8 b9) (on b9 b4) (on b7 b6) (on b6 b3)
    (clear b1) (clear b7) (ontable b4) (ontable b3))
  (:goal (and
    (on b2 b8) (on b8 b4) (on b4 b1) (on b1 b6) (on b6 b5) (on b5 b3) (on b3 b9) (on b9 b7))))
