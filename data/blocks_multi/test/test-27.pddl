; blocks=21 towers=2
(define (problem blocks_multi-test-27) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21)
  (:init
    (handempty) (on b20 b18) (on b18 b6) (on b6 b7) (on b7 b17) (on b17 b11) (on b4 b13)
    (on b13 b19) (on b19 b3) (on b12 b2) (on b2 b8) (on b8 b21) (on b14 b10) (on b10 b15)
    (on b15 b9) (on b9 b16) (on b16 b5) (clear b20) (clear b1) (clear b4) (clear b12) (clear b14)
    (ontable b11) (ontable b1) (ontable b3) (ontable b21) (ontable b5))
  (:goal (and
    (on b2 b8) (on b8 b16) (on b16 b5) (on b5 b15) (on b15 b4) (on b4 b19) (on b19 b10) (on b6 b21)
    (on b21 b11) (on b11 b20) (on b20 b7) (on b7 b18) (on b18 b17) (on b17 b3) (on b3 b9)
    (on b9 b14) (on b14 b12) (on b12 b1) (on b1 b13))))
