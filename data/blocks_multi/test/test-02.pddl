; blocks=8 towers=3
(define (problem blocks_multi-test-02) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8)
  (:init
    (handempty) (on b3 b5) (on b5 b6) (on b6 b7) (on b7 b4) (on b4 b2) (on b2 b8) (on b8 b1)
    (clear b3) (ontable b1))
  (:goal (and
    (on b6 b1) (on b1 b2) (on b2 b4) (on b4 b8) (on b3 b7))))
