; blocks=18 towers=5
(define (problem blocks_multi-test-22) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18)
  (:init
    (handempty) (on b16 b3) (on b3 b7) (on b7 b15) (on b15 b12) (on b12 b4) (on b4 b6) (on b6 b1)
    (on b1 b11) (on b11 b5) (on b10 b17) (on b17 b8) (on b8 b18) (on b18 b9) (on b9 b13) (clear b16)
    (clear b10) (clear b2) (clear b14) (ontable b5) (ontable b13) (ontable b2) (ontable b14))
  (:goal (and
    (on b12 b1) (on b5 b4) (on b4 b17) (on b17 b10) (on b10 b2) (on b2 b13) (on b13 b18) (on b18 b7)
    (on b16 b11) (on b6 b8) (on b8 b3) (on b3 b14) (on b14 b15))))
