; blocks=15 towers=5
(define (problem blocks_multi-test-15) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15)
  (:init
    (handempty) (on b14 b7) (on b7 b12) (on b12 b9) (on b9 b4) (on b3 b6) (on b6 b11) (on b11 b1)
    (on b8 b15) (on b15 b5) (on b5 b10) (on b10 b13) (clear b14) (clear b2) (clear b3) (clear b8)
    (ontable b4) (ontable b2) (ontable b1) (ontable b13))
  (:goal (and
    (on b7 b8) (on b1 b15) (on b10 b12) (on b4 b3) (on b3 b2) (on b2 b11) (on b11 b13) (on b6 b9)
    (on b9 b14) (on b14 b5))))
