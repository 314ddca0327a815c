; balls=3
(define (problem gripper-train-03) (:domain gripper-strips)
  (:objects
    rooma roomb ball1 ball2 ball3 left right)
  (:init
    (room rooma) (room roomb) (gripper left) (gripper right) (ball ball1) (ball ball2) (ball ball3)
    (at-robby rooma) (free left) (free right) (at ball1 rooma) (at ball2 rooma) (at ball3 rooma))
  (:goal (and
    (at ball1 roomb) (at ball2 roomb) (at ball3 roomb))))
