; blocks=24 towers=2
(define (problem blocks_multi-test-34) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24)
  (:init
    (handempty) (on b10 b16) (on b16 b20) (on b20 b5) (on b15 b13) (on b13 b2) (on b2 b6) (on b6 b8)
    (on b8 b11) (on b11 b1) (on b24 b18) (on b18 b7) (on b7 b9) (on b3 b22) (on b22 b17)
    (on b17 b19) (on b19 b23) (on b23 b21) (on b14 b12) (on b12 b4) (clear b10) (clear b15)
    (clear b24) (clear b3) (clear b14) (ontable b5) (ontable b1) (ontable b9) (ontable b21)
    (ontable b4))
  (:goal (and
    (on b21 b5) (on b5 b16) (on b16 b3) (on b3 b12) (on b12 b7) (on b7 b20) (on b20 b1) (on b1 b14)
    (on b14 b15) (on b15 b8) (on b8 b19) (on b19 b4) (on b4 b6) (on b6 b11) (on b11 b9) (on b9 b10)
    (on b2 b18) (on b18 b13) (on b13 b24) (on b24 b23) (on b23 b17) (on b17 b22))))
