; blocks=22 towers=4
(define (problem blocks_multi-test-29) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22)
  (:init
    (handempty) (on b2 b8) (on b8 b10) (on b10 b1) (on b1 b22) (on b22 b19) (on b19 b16)
    (on b16 b18) (on b18 b17) (on b17 b20) (on b20 b7) (on b7 b13) (on b13 b14) (on b14 b15)
    (on b15 b3) (on b3 b9) (on b9 b5) (on b11 b4) (on b4 b12) (on b12 b6) (on b6 b21) (clear b2)
    (clear b11) (ontable b5) (ontable b21))
  (:goal (and
    (on b16 b19) (on b19 b1) (on b1 b9) (on b18 b4) (on b4 b21) (on b21 b7) (on b7 b3) (on b3 b5)
    (on b5 b8) (on b14 b6) (on b6 b20) (on b20 b2) (on b2 b12) (on b12 b22) (on b22 b11)
    (on b11 b10) (on b13 b17) (on b17 b15))))
