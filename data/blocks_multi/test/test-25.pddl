; blocks=20 towers=4
(define (problem blocks_multi-test-25) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19 b20)
  (:init
    (handempty) (on b9 b17) (on b17 b12) (on b12 b11) (on b11 b15) (on b15 b3) (on b18 b14)
    (on b14 b16) (on b16 b20) (on b20 b6) (on b1 b8) (on b8 b10) (on b10 b4) (on b4 b5) (on b5 b2)
    (on b2 b13) (on b13 b7) (clear b9) (clear b18) (clear b19) (clear b1) (ontable b3) (ontable b6)
    (ontable b19) (ontable b7))
  (:goal (and
    (on b15 b3) (on b3 b5) (on b5 b17) (on b17 b19) (on b19 b11) (on b11 b16) (on b16 b4)
    (on b4 b20) (on b20 b8) (on b2 b1) (on b6 b7) (on b7 b13) (on b13 b9) (on b9 b18) (on b18 b12)
    (on b12 b10))))
