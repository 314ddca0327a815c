; blocks=9 towers=5
(define (problem blocks_multi-test-04) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9)
  (:init
    (handempty) (on b7 b4) (on b4 b6) (on b6 b2) (on b2 b3) (on b3 b9) (on b9 b8) (on b8 b1)
    (on b1 b5) (clear b7) (ontable b5))
  (:goal (and
    (on b5 b2) (on b9 b7) (on b4 b3) (on b1 b8))))
