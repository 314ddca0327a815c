; width=5 height=2 percent=60
(define (problem visitall-validation-02) (:domain grid-visit-all)
  (:objects
    c0-0 c0-1 c1-0 c1-1 c2-0 c2-1 c3-0 c3-1 c4-0 c4-1 - place)
  (:init
    (at-robot c0-0) (visited c0-0) (connected c0-0 c0-1) (connected c0-0 c1-0) (connected c0-1 c0-0)
    (connected c0-1 c1-1) (connected c1-0 c0-0) (connected c1-0 c1-1) (connected c1-0 c2-0)
    (connected c1-1 c0-1) (connected c1-1 c1-0) (connected c1-1 c2-1) (connected c2-0 c1-0)
    (connected c2-0 c2-1) (connected c2-0 c3-0) (connected c2-1 c1-1) (connected c2-1 c2-0)
    (connected c2-1 c3-1) (connected c3-0 c2-0) (connected c3-0 c3-1) (connected c3-0 c4-0)
    (connected c3-1 c2-1) (connected c3-1 c3-0) (connected c3-1 c4-1) (connected c4-0 c3-0)
    (connected c4-0 c4-1) (connected c4-1 c3-1) (connected c4-1 c4-0))
  (:goal (and
    (visited c0-1) (visited c1-1) (visited c2-1) (visited c3-0) (visited c4-0) (visited c4-1))))
