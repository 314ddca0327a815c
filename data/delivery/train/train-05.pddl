; width=3 height=3 packages=3 agents=1
(define (problem delivery-train-05) (:domain delivery)
  (:objects
    c0-0 c0-1 c0-2 c1-0 c1-1 c1-2 c2-0 c2-1 c2-2 - cell p1 p2 p3 - package t1 - truck)
  (:init
    (adjacent c0-0 c0-1) (adjacent c0-0 c1-0) (adjacent c0-1 c0-0) (adjacent c0-1 c0-2)
    (adjacent c0-1 c1-1) (adjacent c0-2 c0-1) (adjacent c0-2 c1-2) (adjacent c1-0 c0-0)
    (adjacent c1-0 c1-1) (adjacent c1-0 c2-0) (adjacent c1-1 c0-1) (adjacent c1-1 c1-0)
    (adjacent c1-1 c1-2) (adjacent c1-1 c2-1) (adjacent c1-2 c0-2) (adjacent c1-2 c1-1)
    (adjacent c1-2 c2-2) (adjacent c2-0 c1-0) (adjacent c2-0 c2-1) (adjacent c2-1 c1-1)
    (adjacent c2-1 c2-0) (adjacent c2-1 c2-2) (adjacent c2-2 c1-2) (adjacent c2-2 c2-1) (empty t1)
    (at t1 c0-2) (at p1 c2-2) (at p2 c2-0) (at p3 c0-2))
  (:goal (and
    (at p1 c2-0) (at p2 c0-1) (at p3 c1-2))))
