; balls=2
(define (problem gripper-train-02) (:domain gripper-strips)
  (:objects
    rooma roomb ball1 ball2 left right)
  (:init
    (room rooma) (room roomb) (gripper left) (gripper right) (ball ball1) (ball ball2)
    (at-robby rooma) (free left) (free right) (at ball1 rooma) (at ball2 rooma))
  (:goal (and
    (at ball1 roomb) (at ball2 roomb))))
