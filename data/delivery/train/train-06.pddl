; width=4 height=4 packages=2 agents=1
(define (problem delivery-train-06) (:domain delivery)
  (:objects
    c0-0 c0-1 c0-2 c0-3 c1-0 c1-1 c1-2 c1-3 c2-0 c2-1 c2-2 c2-3 c3-0 c3-1 c3-2 c3-3 - cell p1 p2
    - package t1 - truck)
  (:init
    (adjacent c0-0 c0-1) (adjacent c0-0 c1-0) (adjacent c0-1 c0-0) (adjacent c0-1 c0-2)
    (adjacent c0-1 c1-1) (adjacent c0-2 c0-1) (adjacent c0-2 c0-3) (adjacent c0-2 c1-2)
    (adjacent c0-3 c0-2) (adjacent c0-3 c1-3) (adjacent c1-0 c0-0) (adjacent c1-0 c1-1)
    (adjacent c1-0 c2-0) (adjacent c1-1 c0-1) (adjacent c1-1 c1-0) (adjacent c1-1 c1-2)
    (adjacent c1-1 c2-1) (adjacent c1-2 c0-2) (adjacent c1-2 c1-1) (adjacent c1-2 c1-3)
    (adjacent c1-2 c2-2) (adjacent c1-3 c0-3) (adjacent c1-3 c1-2) (adjacent c1-3 c2-3)
    (adjacent c2-0 c1-0) (adjacent c2-0 c2-1) (adjacent c2-0 c3-0) (adjacent c2-1 c1-1)
    (adjacent c2-1 c2-0) (adjacent c2-1 c2-2) (adjacent c2-1 c3-1) (adjacent c2-2 c1-2)
    (adjacent c2-2 c2-1) (adjacent c2-2 c2-3) (adjacent c2-2 c3-2) (adjacent c2-3 c1-3)
    (adjacent c2-3 c2-2) (adjacent c2-3 c3-3) (adjacent c3-0 c2-0) (adjacent c3-0 c3-1)
    (adjacent c3-1 c2-1) (adjacent c3-1 c3-0) (adjacent c3-1 c3-2) (adjacent c3-2 c2-2)
    (adjacent c3-2 c3-1) (adjacent c3-2 c3-3) (adjacent c3-3 c2-3) (adjacent c3-3 c3-2) (empty t1)
    (at t1 c3-2) (at p1 c0-3) (at p2 c1-2))
  (:goal (and
    (at p1 c0-2) (at p2 c2-2))))
