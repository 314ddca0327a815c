; blocks=26 towers=2
(define (problem blocks_multi-test-38) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24 b25 b26)
  (:init
    (handempty) (on b14 b7) (on b7 b16) (on b16 b25) (on b25 b2) (on b2 b23) (on b23 b4) (on b4 b18)
    (on b18 b11) (on b11 b6) (on b6 b10) (on b1 b3) (on b3 b21) (on b21 b5) (on b5 b8) (on b8 b17)
    (on b17 b12) (on b12 b9) (on b9 b13) (on b13 b20) (on b20 b15) (on b15 b26) (on b26 b24)
    (on b24 b22) (on b22 b19) (clear b14) (clear b1) (ontable b10) (ontable b19))
  (:goal (and
    (on b8 b18) (on b6 b17) (on b17 b3) (on b3 b15) (on b15 b5) (on b5 b22) (on b22 b2) (on b2 b4)
    (on b4 b16) (on b16 b10) (on b10 b21) (on b21 b24) (on b24 b11) (on b11 b26) (on b26 b9)
    (on b9 b13) (on b13 b14) (on b14 b25) (on b25 b12) (on b12 b1) (on b1 b23) (on b23 b20)
    (on b20 b19) (on b19 b7))))
