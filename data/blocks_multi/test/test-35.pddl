; blocks=25 towers=3
(define (problem blocks_multi-test-35) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24 b25)
  (:init
    (handempty) (on b24 b14) (on b14 b7) (on b8 b20) (on b20 b10) (on b10 b4) (on b4 b6) (on b6 b15)
    (on b15 b12) (on b12 b11) (on b16 b1) (on b1 b18) (on b18 b25) (on b25 b17) (on b17 b9)
    (on b9 b22) (on b22 b5) (on b5 b21) (on b13 b3) (on b3 b19) (clear b24) (clear b23) (clear b8)
    (clear b16) (clear b2) (clear b13) (ontable b7) (ontable b23) (ontable b11) (ontable b21)
    (ontable b2) (ontable b19))
  (:goal (and
    (on b1 b18) (on b18 b16) (on b16 b10) (on b10 b24) (on b8 b3) (on b3 b21) (on b21 b12)
    (on b12 b25) (on b25 b11) (on b11 b23) (on b23 b2) (on b2 b5) (on b9 b7) (on b7 b20)
    (on b20 b15) (on b15 b6) (on b6 b14) (on b14 b22) (on b22 b19) (on b19 b13) (on b13 b17)
    (on b17 b4))))
