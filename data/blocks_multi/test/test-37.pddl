; blocks=26 towers=5
(define (problem blocks_multi-test-37) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24 b25 b26)
  (:init
    (handempty) (on b24 b4) (on b4 b21) (on b21 b5) (on b5 b14) (on b14 b22) (on b22 b20)
    (on b20 b7) (on b7 b18) (on b25 b6) (on b6 b11) (on b11 b12) (on b12 b3) (on b15 b19)
    (on b19 b2) (on b2 b13) (on b13 b16) (on b16 b10) (on b10 b17) (on b17 b1) (on b1 b9)
    (clear b24) (clear b25) (clear b23) (clear b8) (clear b26) (clear b15) (ontable b18)
    (ontable b3) (ontable b23) (ontable b8) (ontable b26) (ontable b9))
  (:goal (and
    (on b7 b12) (on b12 b14) (on b15 b16) (on b16 b5) (on b5 b26) (on b26 b6) (on b6 b20)
    (on b20 b18) (on b18 b22) (on b22 b23) (on b23 b8) (on b8 b1) (on b1 b24) (on b24 b21)
    (on b21 b25) (on b25 b4) (on b10 b3) (on b3 b11) (on b11 b2) (on b2 b13) (on b13 b9))))
