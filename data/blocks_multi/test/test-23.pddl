; blocks=19 towers=2
(define (problem blocks_multi-test-23) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17 b18 b19)
  (:init
    (handempty) (on b18 b6) (on b6 b3) (on b3 b8) (on b17 b11) (on b11 b19) (on b19 b2) (on b2 b10)
    (on b4 b1) (on b14 b13) (on b13 b15) (on b12 b16) (on b16 b7) (on b7 b5) (on b5 b9) (clear b18)
    (clear b17) (clear b4) (clear b14) (clear b12) (ontable b8) (ontable b10) (ontable b1)
    (ontable b15) (ontable b9))
  (:goal (and
    (on b18 b3) (on b3 b16) (on b16 b12) (on b12 b19) (on b19 b17) (on b17 b15) (on b15 b6)
    (on b6 b10) (on b11 b5) (on b5 b9) (on b9 b8) (on b8 b2) (on b2 b14) (on b14 b4) (on b4 b7)
    (on b7 b13) (on b13 b1))))
