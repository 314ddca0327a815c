; blocks=27 towers=5
(define (problem blocks_multi-test-40) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24 b25 b26
    b27)
  (:init
    (handempty) (on b15 b23) (on b23 b27) (on b27 b1) (on b1 b17) (on b17 b6) (on b6 b4)
    (on b14 b25) (on b7 b26) (on b26 b20) (on b20 b11) (on b11 b9) (on b13 b2) (on b2 b10)
    (on b10 b5) (on b5 b18) (on b18 b16) (on b16 b21) (on b21 b22) (on b8 b12) (on b12 b19)
    (on b19 b3) (on b3 b24) (clear b15) (clear b14) (clear b7) (clear b13) (clear b8) (ontable b4)
    (ontable b25) (ontable b9) (ontable b22) (ontable b24))
  (:goal (and
    (on b6 b25) (on b25 b2) (on b2 b8) (on b8 b7) (on b7 b5) (on b5 b9) (on b9 b10) (on b23 b13)
    (on b13 b22) (on b22 b14) (on b14 b11) (on b19 b4) (on b4 b1) (on b1 b21) (on b21 b16)
    (on b16 b12) (on b12 b24) (on b24 b26) (on b26 b18) (on b18 b17) (on b15 b20) (on b20 b27))))
