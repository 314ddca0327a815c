; blocks=11 towers=5
(define (problem blocks_multi-test-08) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11)
  (:init
    (handempty) (on b3 b4) (on b4 b11) (on b11 b10) (on b10 b7) (on b1 b9) (on b9 b8) (on b8 b6)
    (on b6 b5) (on b5 b2) (clear b3) (clear b1) (ontable b7) (ontable b2))
  (:goal (and
    (on b11 b6) (on b6 b10) (on b10 b4) (on b5 b9) (on b8 b3) (on b1 b7))))
