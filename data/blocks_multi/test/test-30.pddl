; blocks=22 towers=5
(define (problem blocks_multi-test-30) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22)
  (:init
    (handempty) (on b3 b7) (on b7 b1) (on b1 b14) (on b14 b10) (on b9 b17) (on b17 b8) (on b8 b15)
    (on b15 b16) (on b20 b12) (on b12 b5) (on b5 b18) (on b18 b19) (on b19 b2) (on b11 b21)
    (on b13 b4) (clear b3) (clear b9) (clear b20) (clear b11) (clear b6) (clear b22) (clear b13)
    (ontable b10) (ontable b16) (ontable b2) (ontable b21) (ontable b6) (ontable b22) (ontable b4))
  (:goal (and
    (on b4 b14) (on b14 b15) (on b1 b7) (on b5 b3) (on b3 b20) (on b20 b6) (on b6 b17) (on b17 b9)
    (on b9 b10) (on b10 b18) (on b18 b16) (on b16 b22) (on b22 b21) (on b21 b13) (on b13 b12)
    (on b12 b2) (on b2 b19))))
