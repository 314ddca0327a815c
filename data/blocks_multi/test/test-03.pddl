; blocks=9 towers=4
(define (problem blocks_multi-test-03) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9)
  (:init
    (handempty) (on b8 b3) (on b3 b6) (on b6 b1) (on b1 b5) (on b5 b9) (on b9 b7) (on b7 b2)
    (on b2 b4) (clear b8) (ontable b4))
  (:goal (and
    (on b3 b9) (on b2 b5) (on b5 b1) (on b1 b4) (on b4 b7))))
