; balls=1
(define (problem gripper-train-01) (:domain gripper-strips)
  (:objects
    rooma roomb ball1 left right)
  (:init
    (room rooma) (room roomb) (gripper left) (gripper right) (ball ball1) (at-robby rooma)
    (free left) (free right) (at ball1 rooma))
  (:goal (and
    (at ball1 roomb))))
