; blocks=20 towers=5
(define (problem blocks_multi-test-26) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20)
  (:init
    (handempty) (on b12 b5) (on b5 b17) (on b17 b7) (on b7 b18) (on b18 b16) (on b16 b14)
    (on b14 b15) (on b15 b2) (on b2 b4) (on b8 b1) (on b10 b19) (on b19 b13) (on b13 b20)
    (on b20 b3) (clear b9) (clear b11) (clear b12) (clear b8) (clear b6) (clear b10) (ontable b9)
    (ontable b11) (ontable b4) (ontable b1) (ontable b6) (ontable b3))
  (:goal (and
    (on b9 b2) (on b5 b16) (on b16 b3) (on b3 b10) (on b10 b11) (on b11 b20) (on b14 b6) (on b6 b12)
    (on b13 b1) (on b17 b18) (on b18 b15) (on b15 b7) (on b7 b4) (on b4 b19) (on b19 b8))))
