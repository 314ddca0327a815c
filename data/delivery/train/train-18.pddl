; width=2 height=2 packages=3 agents=2
(define (problem delivery-train-18) (:domain delivery)
  (:objects
    c0-0 c0-1 c1-0 c1-1 - cell p1 p2 p3 - package t1 t2 - truck)
  (:init
    (adjacent c0-0 c0-1) (adjacent c0-0 c1-0) (adjacent c0-1 c0-0) (adjacent c0-1 c1-1)
    (adjacent c1-0 c0-0) (adjacent c1-0 c1-1) (adjacent c1-1 c0-1) (adjacent c1-1 c1-0) (empty t1)
    (empty t2) (at t1 c0-0) (at t2 c0-1) (at p1 c0-1) (at p2 c0-1) (at p3 c0-1))
  (:goal (and
    (at p1 c1-1) (at p2 c0-0) (at p3 c1-0))))
