; blocks=17 towers=2
(define (problem blocks_multi-test-20) (:domain blocks)
  (:objects
    b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12 b13 b14 b15 b16 b17)
  (:init
    (handempty) (on b12 b16) (on b17 b11) (on b11 b8) (on b8 b4) (on b4 b9) (on b2 b10) (on b1 b15)
    (on b15 b5) (on b5 b6) (on b14 b13) (on b13 b7) (on b7 b3) (clear b12) (clear b17) (clear b2)
    (clear b1) (clear b14) (ontable b16) (ontable b9) (ontable b10) (ontable b6) (ontable b3))
  (:goal (and
    (on b12 b5) (on b5 b16) (on b8 b4) (on b4 b6) (on b6 b17) (on b17 b7) (on b7 b9) (on b9 b3)
    (on b3 b13) (on b13 b2) (on b2 b15) (on b15 b1) (on b1 b10) (on b10 b14) (on b14 b11))))
