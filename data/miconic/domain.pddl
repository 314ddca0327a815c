; A lift of unlimited capacity takes passengers to their floors, and moves any distance in a step.
(define (domain miconic)
  (:requirements :strips)
  (:predicates (floor ?f) (passenger ?p) (above ?low ?high) (origin ?p ?f) (destin ?p ?f)
               (lift-at ?f) (boarded ?p) (served ?p))
  (:action board
    :parameters (?here ?p)
    :precondition (and (origin ?p ?here) (lift-at ?here) (passenger ?p) (floor ?here))
    :effect (boarded ?p))
  (:action depart
    :parameters (?here ?p)
    :precondition (and (boarded ?p) (destin ?p ?here) (lift-at ?here) (passenger ?p) (floor ?here))
    :effect (and (served ?p) (not (boarded ?p))))
  (:action up
    :parameters (?low ?high)
    :precondition (and (lift-at ?low) (above ?low ?high) (floor ?low) (floor ?high))
    :effect (and (not (lift-at ?low)) (lift-at ?high)))
  (:action down
    :parameters (?high ?low)
    :precondition (and (lift-at ?high) (above ?low ?high) (floor ?low) (floor ?high))
    :effect (and (not (lift-at ?high)) (lift-at ?low))))
