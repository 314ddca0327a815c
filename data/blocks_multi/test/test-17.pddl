; blocks=16 towers=3
(define (problem blocks_multi-test-17) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16)
  (:init
    (handempty) (on b12 b16) (on b16 b6) (on b6 b14) (on b14 b10) (on b10 b2) (on b2 b9) (on b9 b11)
    (on b11 b13) (on b13 b8) (on b8 b3) (on b3 b7) (on b7 b5) (on b5 b4) (on b4 b1) (clear b12)
    (clear b15) (ontable b1) (ontable b15))
  (:goal (and
    (on b16 b3) (on b3 b6) (on b6 b10) (on b10 b11) (on b11 b15) (on b15 b12) (on b12 b5) (on b5 b9)
    (on b9 b7) (on b13 b14) (on b14 b8) (on b8 b4) (on b4 b1))))
