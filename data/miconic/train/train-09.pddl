; floors=5 passengers=4
(define (problem miconic-train-09) (:domain miconic)
  (:objects
    p1 p2 p3 p4 f1 f2 f3 f4 f5)
  (:init
    (floor f1) (floor f2) (floor f3) (floor f4) (floor f5) (passenger p1) (passenger p2)
    (passenger p3) (passenger p4) (lift-at f1) (above f1 f2) (above f1 f3) (above f1 f4)
    (above f1 f5) (above f2 f3) (above f2 f4) (above f2 f5) (above f3 f4) (above f3 f5)
    (above f4 f5) (origin p1 f5) (destin p1 f3) (origin p2 f3) (destin p2 f4) (origin p3 f3)
    (destin p3 f5) (origin p4 f3) (destin p4 f4))
  (:goal (and
    (served p1) (served p2) (served p3) (served p4))))
