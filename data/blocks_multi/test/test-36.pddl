; blocks=25 towers=4
(define (problem blocks_multi-test-36) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24 b25)
  (:init
    (handempty) (on b20 b17) (on b17 b8) (on b23 b6) (on b6 b14) (on b14 b2) (on b2 b25)
    (on b19 b21) (on b15 b3) (on b3 b7) (on b7 b10) (on b10 b13) (on b9 b1) (on b1 b4) (on b4 b18)
    (on b12 b11) (on b24 b22) (on b22 b5) (on b5 b16) (clear b20) (clear b23) (clear b19)
    (clear b15) (clear b9) (clear b12) (clear b24) (ontable b8) (ontable b25) (ontable b21)
    (ontable b13) (ontable b18) (ontable b11) (ontable b16))
  (:goal (and
    (on b4 b24) (on b24 b14) (on b14 b18) (on b18 b25) (on b25 b5) (on b20 b1) (on b1 b13)
    (on b13 b11) (on b11 b8) (on b8 b23) (on b23 b2) (on b2 b6) (on b6 b17) (on b10 b15)
    (on b15 b22) (on b22 b16) (on b16 b9) (on b9 b21) (on b21 b7) (on b7 b3) (on b3 b12))))
