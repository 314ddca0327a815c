; blocks=13 towers=2
(define (problem blocks_multi-test-12) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13)
  (:init
    (handempty) (on b3 b4) (on b4 b7) (on b7 b11) (on b11 b8) (on b8 b9) (on b9 b13) (on b13 b12)
    (on b5 b2) (on b2 b1) (on b1 b6) (on b6 b10) (clear b3) (clear b5) (ontable b12) (ontable b10))
  (:goal (and
    (on b12 b7) (on b7 b6) (on b11 b1) (on b1 b10) (on b10 b8) (on b8 b9) (on b9 b5) (on b5 b2)
    (on b2 b4) (on b4 b3) (on b3 b13))))
