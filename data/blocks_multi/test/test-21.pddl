; blocks=18 towers=4
(define (problem blocks_multi-test-21) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18)
  (:init
    (handempty) (on b13 b10) (on b10 b15) (on b15 b5) (on b5 b18) (on b18 b16) (on b16 b8)
    (on b8 b11) (on b9 b2) (on b2 b6) (on b6 b14) (on b1 b3) (on b7 b17) (clear b4) (clear b13)
    (clear b12) (clear b9) (clear b1) (clear b7) (ontable b4) (ontable b11) (ontable b12)
    (ontable b14) (ontable b3) (ontable b17))
  (:goal (and
    (on b12 b18) (on b18 b1) (on b1 b5) (on b11 b2) (on b2 b16) (on b16 b8) (on b8 b7) (on b7 b17)
    (on b9 b14) (on b14 b3) (on b3 b4) (on b15 b10) (on b10 b13) (on b13 b6))))
