; floors=3 passengers=3
(define (problem miconic-train-02) (:domain miconic)
  (:objects
    p1 p2 p3 f1 f2 f3)
  (:init
    (floor f1) (floor f2) (floor f3) (passenger p1) (passenger p2) (passenger p3) (lift-at f1)
    (above f1 f2) (above f1 f3) (above f2 f3) (origin p1 f2) (destin p1 f3) (origin p2 f3)
    (destin p2 f2) (origin p3 f1) (destin p3 f2))
  (:goal (and
    (served p1) (served p2) (served p3))))
