; blocks=16 towers=4
(define (problem blocks_multi-test-18) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16)
  (:init
    (handempty) (on b4 b12) (on b12 b15) (on b15 b2) (on b2 b9) (on b9 b3) (on b3 b5) (on b5 b8)
    (on b8 b11) (on b11 b16) (on b16 b1) (on b1 b14) (on b14 b7) (on b13 b10) (clear b4) (clear b6)
    (clear b13) (ontable b7) (ontable b6) (ontable b10))
  (:goal (and
    (on b7 b13) (on b12 b10) (on b10 b15) (on b11 b4) (on b4 b9) (on b9 b1) (on b1 b8) (on b8 b3)
    (on b3 b6) (on b6 b14) (on b14 b2) (on b5 b16))))
