; floors=6 passengers=3
(define (problem miconic-train-15) (:domain miconic)
  (:objects
    p1 p2 p3 f1 f2 f3 f4 f5 f6)
  (:init
    (floor f1) (floor f2) (floor f3) (floor f4) (floor f5) (floor f6) (passenger p1) (passenger p2)
    (passenger p3) (lift-at f1) (above f1 f2) (above f1 f3) (above f1 f4) (above f1 f5)
    (above f1 f6) (above f2 f3) (above f2 f4) (above f2 f5) (above f2 f6) (above f3 f4)
    (above f3 f5) (above f3 f6) (above f4 f5) (above f4 f6) (above f5 f6) (origin p1 f6)
    (destin p1 f5) (origin p2 f4) (destin p2 f3) (origin p3 f3) (destin p3 f1))
  (:goal (and
    (served p1) (served p2) (served p3))))
