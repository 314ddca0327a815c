; blocks=27 towers=3
(define (problem blocks_multi-test-39) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24 b25 b26
    b27)
  (:init
    (handempty) (on b24 b15) (on b15 b20) (on b20 b10) (on b10 b8) (on b8 b21) (on b21 b19)
    (on b19 b1) (on b1 b11) (on b11 b4) (on b4 b9) (on b9 b6) (on b6 b12) (on b12 b27) (on b27 b17)
    (on b17 b25) (on b25 b5) (on b5 b7) (on b7 b14) (on b14 b16) (on b16 b18) (on b18 b3)
    (on b26 b13) (on b13 b23) (on b23 b22) (on b22 b2) (clear b24) (clear b26) (ontable b3)
    (ontable b2))
  (:goal (and
    (on b18 b1) (on b1 b20) (on b20 b24) (on b15 b13) (on b13 b26) (on b26 b25) (on b25 b3)
    (on b3 b23) (on b23 b21) (on b21 b4) (on b4 b19) (on b19 b12) (on b12 b5) (on b5 b6) (on b6 b14)
    (on b27 b2) (on b2 b11) (on b11 b10) (on b10 b9) (on b9 b7) (on b7 b16) (on b16 b17)
    (on b17 b22) (on b22 b8))))
