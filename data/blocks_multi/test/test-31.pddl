; blocks=23 towers=3
(define (problem blocks_multi-test-31) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23)
  (:init
    (handempty) (on b5 b4) (on b4 b2) (on b2 b16) (on b16 b11) (on b11 b19) (on b19 b8) (on b8 b14)
    (on b17 b13) (on b13 b1) (on b1 b23) (on b23 b18) (on b18 b21) (on b21 b12) (on b12 b15)
    (on b15 b3) (on b3 b7) (on b7 b9) (on b9 b6) (on b6 b22) (on b22 b20) (on b20 b10) (clear b5)
    (clear b17) (ontable b14) (ontable b10))
  (:goal (and
    (on b6 b7) (on b21 b16) (on b16 b22) (on b22 b20) (on b20 b15) (on b15 b3) (on b3 b4)
    (on b4 b11) (on b11 b23) (on b23 b5) (on b5 b12) (on b12 b10) (on b10 b18) (on b17 b2)
    (on b2 b13) (on b13 b19) (on b19 b8) (on b8 b14) (on b14 b9) (on b9 b1))))
