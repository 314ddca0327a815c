; blocks=17 towers=5
(define (problem blocks_multi-test-19) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17)
  (:init
    (handempty) (on b15 b10) (on b10 b13) (on b13 b5) (on b7 b9) (on b12 b3) (on b3 b6) (on b6 b14)
    (on b14 b17) (on b17 b4) (on b4 b8) (on b8 b11) (on b11 b2) (clear b15) (clear b7) (clear b16)
    (clear b1) (clear b12) (ontable b5) (ontable b9) (ontable b16) (ontable b1) (ontable b2))
  (:goal (and
    (on b5 b12) (on b12 b15) (on b15 b14) (on b14 b3) (on b3 b2) (on b13 b7) (on b8 b1) (on b1 b11)
    (on b4 b10) (on b10 b16) (on b6 b9) (on b9 b17))))
