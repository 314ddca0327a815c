; balls=5
(define (problem gripper-train-05) (:domain gripper-strips)
  (:objects
    rooma roomb ball1 ball2 ball3 ball4 ball5 left right)
  (:init
    (room rooma) (room roomb) (gripper left) (gripper right) (ball ball1) (ball ball2) (ball ball3)
    (ball ball4) (ball ball5) (at-robby rooma) (free left) (free right) (at ball1 rooma)
    (at ball2 rooma) (at ball3 rooma) (at ball4 rooma) (at ball5 rooma))
  (:goal (and
    (at ball1 roomb) (at ball2 roomb) (at ball3 roomb) (at ball4 roomb) (at ball5 roomb))))
