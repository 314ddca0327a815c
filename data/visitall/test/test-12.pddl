; width=5 height=5 percent=12
(define (problem visitall-test-12) (:domain grid-visit-all)
  (:objects
    c0-0 c0-1 c0-2 c0-3 c0-4 c1-0 c1-1 c1-2 c1-3 c1-4 c2-0 c2-1 c2-2 c2-3 c2-4 c3-0 c3-1 c3-2 c3-3
    c3-4 c4-0 c4-1 c4-2 c4-3 c4-4 - place)
  (:init
    (at-robot c3-1) (visited c3-1) (connected c0-0 c0-1) (connected c0-0 c1-0) (connected c0-1 c0-0)
    (connected c0-1 c0-2) (connected c0-1 c1-1) (connected c0-2 c0-1) (connected c0-2 c0-3)
    (connected c0-2 c1-2) (connected c0-3 c0-2) (connected c0-3 c0-4) (connected c0-3 c1-3)
    (connected c0-4 c0-3) (connected c0-4 c1-4) (connected c1-0 c0-0) (connected c1-0 c1-1)
    (connected c1-0 c2-0) (connected c1-1 c0-1) (connected c1-1 c1-0) (connected c1-1 c1-2)
    (connected c1-1 c2-1) (connected c1-2 c0-2) (connected c1-2 c1-1) (connected c1-2 c1-3)
    (connected c1-2 c2-2) (connected c1-3 c0-3) (connected c1-3 c1-2) (connected c1-3 c1-4)
    (connected c1-3 c2-3) (connected c1-4 c0-4) (connected c1-4 c1-3) (connected c1-4 c2-4)
    (connected c2-0 c1-0) (connected c2-0 c2-1) (connected c2-0 c3-0) (connected c2-1 c1-1)
    (connected c2-1 c2-0) (connected c2-1 c2-2) (connected c2-1 c3-1) (connected c2-2 c1-2)
    (connected c2-2 c2-1) (connected c2-2 c2-3) (connected c2-2 c3-2) (connected c2-3 c1-3)
    (connected c2-3 c2-2) (connected c2-3 c2-4) (connected c2-3 c3-3) (connected c2-4 c1-4)
    (connected c2-4 c2-3) (connected c2-4 c3-4) (connected c3-0 c2-0) (connected c3-0 c3-1)
    (connected c3-0 c4-0) (connected c3-1 c2-1) (connected c3-1 c3-0) (connected c3-1 c3-2)
    (connected c3-1 c4-1) (connected c3-2 c2-2) (connected c3-2 c3-1) (connected c3-2 c3-3)
    (connected c3-2 c4-2) (connected c3-3 c2-3) (connected c3-3 c3-2) (connected c3-3 c3-4)
    (connected c3-3 c4-3) (connected c3-4 c2-4) (connected c3-4 c3-3) (connected c3-4 c4-4)
    (connected c4-0 c3-0) (connected c4-0 c4-1) (connected c4-1 c3-1) (connected c4-1 c4-0)
    (connected c4-1 c4-2) (connected c4-2 c3-2) (connected c4-2 c4-1) (connected c4-2 c4-3)
    (connected c4-3 c3-3) (connected c4-3 c4-2) (connected c4-3 c4-4) (connected c4-4 c3-4)
    (connected c4-4 c4-3))
  (:goal (and
    (visited c0-3) (visited c2-2) (visited c3-4))))
