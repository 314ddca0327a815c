; Trucks move packages within a city, and airplanes move them between airports.
(define (domain logistics)
  (:requirements :strips)
  (:predicates (package ?p) (truck ?t) (airplane ?a) (city ?c) (location ?l) (airport ?l)
               (in-city ?l ?c) (at ?thing ?l) (in ?p ?vehicle))
  (:action load-truck
    :parameters (?p ?t ?here)
    :precondition (and (at ?p ?here) (at ?t ?here) (package ?p) (truck ?t) (location ?here))
    :effect (and (in ?p ?t) (not (at ?p ?here))))
  (:action load-airplane
    :parameters (?p ?a ?here)
    :precondition (and (at ?p ?here) (at ?a ?here) (package ?p) (airplane ?a) (location ?here))
    :effect (and (in ?p ?a) (not (at ?p ?here))))
  (:action unload-truck
    :parameters (?p ?t ?here)
    :precondition (and (in ?p ?t) (at ?t ?here) (package ?p) (truck ?t) (location ?here))
    :effect (and (at ?p ?here) (not (in ?p ?t))))
  (:action unload-airplane
    :parameters (?p ?a ?here)
    :precondition (and (in ?p ?a) (at ?a ?here) (package ?p) (airplane ?a) (location ?here))
    :effect (and (at ?p ?here) (not (in ?p ?a))))
  (:action drive-truck
    :parameters (?t ?here ?there ?c)
    :precondition (and (at ?t ?here) (in-city ?here ?c) (in-city ?there ?c)
                       (truck ?t) (location ?here) (location ?there) (city ?c))
    :effect (and (at ?t ?there) (not (at ?t ?here))))
  (:action fly-airplane
    :parameters (?a ?here ?there)
    :precondition (and (at ?a ?here) (airplane ?a) (airport ?here) (airport ?there))
    :effect (and (at ?a ?there) (not (at ?a ?here)))))
