; width=4 height=4 percent=85
(define (problem visitall-test-04) (:domain grid-visit-all)
  (:objects
    c0-0 c0-1 c0-2 c0-3 c1-0 c1-1 c1-2 c1-3 c2-0 c2-1 c2-2 c2-3 c3-0 c3-1 c3-2 c3-3 - place)
  (:init
    (at-robot c0-0) (visited c0-0) (connected c0-0 c0-1) (connected c0-0 c1-0) (connected c0-1 c0-0)
    (connected c0-1 c0-2) (connected c0-1 c1-1) (connected c0-2 c0-1) (connected c0-2 c0-3)
    (connected c0-2 c1-2) (connected c0-3 c0-2) (connected c0-3 c1-3) (connected c1-0 c0-0)
    (connected c1-0 c1-1) (connected c1-0 c2-0) (connected c1-1 c0-1) (connected c1-1 c1-0)
    (connected c1-1 c1-2) (connected c1-1 c2-1) (connected c1-2 c0-2) (connected c1-2 c1-1)
    (connected c1-2 c1-3) (connected c1-2 c2-2) (connected c1-3 c0-3) (connected c1-3 c1-2)
    (connected c1-3 c2-3) (connected c2-0 c1-0) (connected c2-0 c2-1) (connected c2-0 c3-0)
    (connected c2-1 c1-1) (connected c2-1 c2-0) (connected c2-1 c2-2) (connected c2-1 c3-1)
    (connected c2-2 c1-2) (connected c2-2 c2-1) (connected c2-2 c2-3) (connected c2-2 c3-2)
    (connected c2-3 c1-3) (connected c2-3 c2-2) (connected c2-3 c3-3) (connected c3-0 c2-0)
    (connected c3-0 c3-1) (connected c3-1 c2-1) (connected c3-1 c3-0) (connected c3-1 c3-2)
    (connected c3-2 c2-2) (connected c3-2 c3-1) (connected c3-2 c3-3) (connected c3-3 c2-3)
    (connected c3-3 c3-2))
  (:goal (and
    (visited c0-0) (visited c0-1) (visited c0-2) (visited c0-3) (visited c1-1) (visited c1-3)
    (visited c2-0) (visited c2-1) (visited c2-2) (visited c2-3) (visited c3-0) (visited c3-1)
    (visited c3-2) (visited c3-3))))
