; blocks=24 towers=5
(define (problem blocks_multi-test-33) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20 b21 b22 b23 b24)
  (:init
    (handempty) (on b20 b13) (on b13 b19) (on b19 b8) (on b8 b7) (on b21 b18) (on b10 b23)
    (on b23 b14) (on b14 b9) (on b24 b2) (on b2 b4) (on b4 b12) (on b15 b1) (on b1 b6) (on b6 b5)
    (on b5 b17) (on b17 b22) (on b22 b11) (clear b16) (clear b20) (clear b21) (clear b3) (clear b10)
    (clear b24) (clear b15) (ontable b16) (ontable b7) (ontable b18) (ontable b3) (ontable b9)
    (ontable b12) (ontable b11))
  (:goal (and
    (on b5 b15) (on b15 b1) (on b7 b6) (on b6 b19) (on b19 b10) (on b10 b22) (on b22 b4) (on b4 b14)
    (on b14 b16) (on b11 b24) (on b24 b3) (on b3 b23) (on b23 b18) (on b18 b9) (on b8 b20)
    (on b20 b12) (on b12 b2) (on b2 b21) (on b21 b13))))
