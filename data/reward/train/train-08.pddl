; width=4 rewards=4
(define (problem reward-train-08) (:domain reward-strips)
  (:objects
    c0-0 c0-1 c0-2 c0-3 c1-0 c1-1 c1-2 c1-3 c2-0 c2-1 c2-2 c2-3 c3-0 c3-1 c3-2 c3-3 - cell)
  (:init
    (at c0-1) (adjacent c0-0 c0-1) (adjacent c0-0 c1-0) (adjacent c0-1 c0-0) (adjacent c0-1 c0-2)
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
    (adjacent c3-2 c3-1) (adjacent c3-2 c3-3) (adjacent c3-3 c2-3) (adjacent c3-3 c3-2)
    (reward c0-0) (reward c3-1) (reward c2-2) (reward c3-0) (unblocked c0-0) (unblocked c0-1)
    (unblocked c0-3) (unblocked c1-0) (unblocked c1-1) (unblocked c1-2) (unblocked c1-3)
    (unblocked c2-0) (unblocked c2-2) (unblocked c2-3) (unblocked c3-0) (unblocked c3-1)
    (unblocked c3-2) (unblocked c3-3))
  (:goal (and
    (picked c0-0) (picked c3-1) (picked c2-2) (picked c3-0))))
