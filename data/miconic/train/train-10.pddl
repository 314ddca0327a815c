; floors=5 passengers=2
(define (problem miconic-train-10) (:domain miconic)
  (:objects
    p1 p2 f1 f2 f3 f4 f5)
  (:init
    (floor f1) (floor f2) (floor f3) (floor f4) (floor f5) (passenger p1) (passenger p2)
    (lift-at f1) (above f1 f2) (above f1 f3) (above f1 f4) (above f1 f5) (above f2 f3) (above f2 f4)
    (above f2 f5) (above f3 f4) (above f3 f5) (above f4 f5) (origin p1 f1) (destin p1 f4)
    (origin p2 f2) (destin p2 f4))
  (:goal (and
    (served p1) (served p2))))
