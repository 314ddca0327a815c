; blocks=23 towers=4
(define (problem blocks_multi-test-32) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23)
  (:init
    (handempty) (on b22 b9) (on b9 b16) (on b16 b11) (on b11 b23) (on b23 b14) (on b14 b15)
    (on b15 b1) (on b1 b13) (on b13 b17) (on b17 b7) (on b7 b8) (on b8 b10) (on b10 b2) (on b2 b12)
    (on b12 b3) (on b3 b6) (on b6 b21) (on b21 b4) (on b4 b18) (on b18 b5) (on b5 b19) (on b19 b20)
    (clear b22) (ontable b20))
  (:goal (and
    (on b18 b20) (on b20 b17) (on b17 b10) (on b10 b23) (on b23 b8) (on b8 b5) (on b5 b9)
    (on b9 b15) (on b15 b13) (on b19 b6) (on b6 b3) (on b3 b12) (on b12 b7) (on b7 b2) (on b2 b11)
    (on b11 b14) (on b14 b21) (on b21 b1) (on b1 b16))))
