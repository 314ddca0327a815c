; floors=3 passengers=2
(define (problem miconic-train-01) (:domain miconic)
  (:objects
    p1 p2 f1 f2 f3)
  (:init
    (floor f1) (floor f2) (floor f3) (passenger p1) (passenger p2) (lift-at f1) (above f1 f2)
    (above f1 f3) (above f2 f3) (origin p1 f3) (destin p1 f1) (origin p2 f1) (destin p2 f2))
  (:goal (and
    (served p1) (served p2))))
