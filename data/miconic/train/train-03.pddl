; floors=3 passengers=5
(define (problem miconic-train-03) (:domain miconic)
  (:objects
    p1 p2 p3 p4 p5 f1 f2 f3)
  (:init
    (floor f1) (floor f2) (floor f3) (passenger p1) (passenger p2) (passenger p3) (passenger p4)
    (passenger p5) (lift-at f1) (above f1 f2) (above f1 f3) (above f2 f3) (origin p1 f1)
    (destin p1 f2) (origin p2 f1) (destin p2 f2) (origin p3 f1) (destin p3 f3) (origin p4 f1)
    (destin p4 f3) (origin p5 f1) (destin p5 f2))
  (:goal (and
    (served p1) (served p2) (served p3) (served p4) (served p5))))
