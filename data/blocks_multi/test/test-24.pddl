; blocks=19 towers=3
(define (problem blocks_multi-test-24) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19)
  (:init
    (handempty) (on b3 b16) (on b16 b9) (on b9 b7) (on b7 b14) (on b14 b13) (on b5 b12) (on b12 b17)
    (on b18 b6) (on b6 b11) (on b11 b1) (on b1 b15) (on b15 b19) (on b19 b10) (on b10 b2) (on b2 b8)
    (on b8 b4) (clear b3) (clear b5) (clear b18) (ontable b13) (ontable b17) (ontable b4))
  (:goal (and
    (on b8 b12) (on b12 b17) (on b17 b3) (on b3 b2) (on b2 b6) (on b6 b13) (on b13 b11) (on b11 b1)
    (on b1 b15) (on b15 b18) (on b18 b19) (on b4 b7) (on b7 b9) (on b9 b16) (on b16 b14) (on b5 b10))))
