; blocks=14 towers=4
(define (problem blocks_multi-test-14) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14)
  (:init
    (handempty) (on b10 b5) (on b5 b13) (on b13 b1) (on b1 b9) (on b12 b8) (on b8 b6) (on b6 b11)
    (on b11 b3) (on b3 b14) (on b14 b4) (on b4 b2) (clear b10) (clear b7) (clear b12) (ontable b9)
    (ontable b7) (ontable b2))
  (:goal (and
    (on b7 b3) (on b3 b9) (on b11 b1) (on b1 b5) (on b5 b6) (on b6 b12) (on b12 b8) (on b10 b14)
    (on b4 b2) (on b2 b13))))
