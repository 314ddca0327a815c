; blocks=21 towers=3
(define (problem blocks_multi-test-28) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21)
  (:init
    (handempty) (on b6 b3) (on b3 b11) (on b11 b7) (on b7 b4) (on b4 b15) (on b16 b12) (on b12 b13)
    (on b13 b9) (on b9 b2) (on b2 b20) (on b20 b1) (on b1 b5) (on b17 b21) (on b21 b14) (on b14 b19)
    (clear b6) (clear b18) (clear b8) (clear b16) (clear b10) (clear b17) (ontable b15)
    (ontable b18) (ontable b8) (ontable b5) (ontable b10) (ontable b19))
  (:goal (and
    (on b19 b1) (on b12 b14) (on b14 b17) (on b17 b10) (on b10 b8) (on b8 b21) (on b21 b15)
    (on b15 b3) (on b3 b5) (on b5 b20) (on b20 b4) (on b4 b9) (on b9 b11) (on b11 b6) (on b6 b16)
    (on b16 b2) (on b2 b7) (on b7 b13))))
