; blocks=11
(define (problem blocks-rollout-02) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11)
  (:init
    (handempty) (on b8 b7) (on b7 b11) (on b11 b2) (on b2 b5) (on b5 b4) (on b6 b3) (on b3 b10)
    (on b10 b9) (clear b1) (clear b8) (clear b6) (ontable b1) (ontable b4) (ontable b9))
  (:goal (and
    (on b10 b3) (on b3 b8) (on b8 b1) (on b1 b5) (on b5 b9) (on b9 b7) (on b7 b6) (on b6 b2)
    (on b2 b4) (on b4 b11))))
