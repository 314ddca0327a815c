; blocks=7
(define (problem blocks-validation-02) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7)
  (:init
    (handempty) (on b4 b6) (on b6 b3) (on b3 b1) (on b1 b7) (on b7 b2) (on b2 b5) (clear b4)
    (ontable b5))
  (:goal (and
    (on b3 b5) (on b5 b2) (on b2 b1) (on b1 b4) (on b4 b7) (on b7 b6))))
