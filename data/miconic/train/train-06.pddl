; floors=4 passengers=3
(define (problem miconic-train-06) (:domain miconic)
  (:objects
    p1 p2 p3 f1 f2 f3 f4)
  (:init
    (floor f1) (floor f2) (floor f3) (floor f4) (passenger p1) (passenger p2) (passenger p3)
    (lift-at f1) (above f1 f2) (above f1 f3) (above f1 f4) (above f2 f3) (above f2 f4) (above f3 f4)
    (origin p1 f1) (destin p1 f4) (origin p2 f4) (destin p2 f2) (origin p3 f3) (destin p3 f4))
  (:goal (and
    (served p1) (served p2) (served p3))))
