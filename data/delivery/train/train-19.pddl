; width=3 height=2 packages=2 agents=2
(define (problem delivery-train-19) (:domain delivery)
  (:objects
    c0-0 c0-1 c1-0 c1-1 c2-0 c2-1 - cell p1 p2 - package t1 t2 - truck)
  (:init
    (adjacent c0-0 c0-1) (adjacent c0-0 c1-0) (adjacent c0-1 c0-0) (adjacent c0-1 c1-1)
    (adjacent c1-0 c0-0) (adjacent c1-0 c1-1) (adjacent c1-0 c2-0) (adjacent c1-1 c0-1)
    (adjacent c1-1 c1-0) (adjacent c1-1 c2-1) (adjacent c2-0 c1-0) (adjacent c2-0 c2-1)
    (adjacent c2-1 c1-1) (adjacent c2-1 c2-0) (empty t1) (empty t2) (at t1 c2-0) (at t2 c1-0)
    (at p1 c1-1) (at p2 c1-0))
  (:goal (and
    (at p1 c0-0) (at p2 c2-0))))
