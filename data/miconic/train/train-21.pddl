; floors=8 passengers=2
(define (problem miconic-train-21) (:domain miconic)
  (:objects
    p1 p2 f1 f2 f3 f4 f5 f6 f7 f8)
  (:init
    (floor f1) (floor f2) (floor f3) (floor f4) (floor f5) (floor f6) (floor f7) (floor f8)
    (passenger p1) (passenger p2) (lift-at f1) (above f1 f2) (above f1 f3) (above f1 f4)
    (above f1 f5) (above f1 f6) (above f1 f7) (above f1 f8) (above f2 f3) (above f2 f4)
    (above f2 f5) (above f2 f6) (above f2 f7) (above f2 f8) (above f3 f4) (above f3 f5)
    (above f3 f6) (above f3 f7) (above f3 f8) (above f4 f5) (above f4 f6) (above f4 f7)
    (above f4 f8) (above f5 f6) (above f5 f7) (above f5 f8) (above f6 f7) (above f6 f8)
    (above f7 f8) (origin p1 f6) (destin p1 f5) (origin p2 f5) (destin p2 f4))
  (:goal (and
    (served p1) (served p2))))
