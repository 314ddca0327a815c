; width=3 rewards=5
(define (problem reward-train-03) (:domain reward-strips)
  (:objects
    c0-0 c0-1 c0-2 c1-0 c1-1 c1-2 c2-0 c2-1 c2-2 - cell)
  (:init
    (at c0-0) (adjacent c0-0 c0-1) (adjacent c0-0 c1-0) (adjacent c0-1 c0-0) (adjacent c0-1 c0-2)
    (adjacent c0-1 c1-1) (adjacent c0-2 c0-1) (adjacent c0-2 c1-2) (adjacent c1-0 c0-0)
    (adjacent c1-0 c1-1) (adjacent c1-0 c2-0) (adjacent c1-1 c0-1) (adjacent c1-1 c1-0)
    (adjacent c1-1 c1-2) (adjacent c1-1 c2-1) (adjacent c1-2 c0-2) (adjacent c1-2 c1-1)
    (adjacent c1-2 c2-2) (adjacent c2-0 c1-0) (adjacent c2-0 c2-1) (adjacent c2-1 c1-1)
    (adjacent c2-1 c2-0) (adjacent c2-1 c2-2) (adjacent c2-2 c1-2) (adjacent c2-2 c2-1)
    (reward c0-2) (reward c2-0) (reward c2-2) (reward c1-2) (reward c2-1) (unblocked c0-0)
    (unblocked c0-1) (unblocked c0-2) (unblocked c1-1) (unblocked c1-2) (unblocked c2-0)
    (unblocked c2-1) (unblocked c2-2))
  (:goal (and
    (picked c0-2) (picked c2-0) (picked c2-2) (picked c1-2) (picked c2-1))))
