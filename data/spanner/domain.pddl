; A man walks a one-way corridor to some loose nuts. Each spanner tightens one nut,
; so walking past too many spanners is a dead end.
(define (domain spanner)
  (:requirements :strips :typing)
  (:types locatable location - object man nut spanner - locatable)
  (:predicates (link ?from ?to - location) (at ?thing - locatable ?where - location)
               (carrying ?who - man ?tool - spanner) (useable ?tool - spanner)
               (loose ?n - nut) (tightened ?n - nut))
  (:action walk
    :parameters (?here ?next - location ?who - man)
    :precondition (and (link ?here ?next) (at ?who ?here))
    :effect (and (at ?who ?next) (not (at ?who ?here))))
  (:action pickup_spanner
    :parameters (?here - location ?tool - spanner ?who - man)
    :precondition (and (at ?tool ?here) (at ?who ?here))
    :effect (and (carrying ?who ?tool) (not (at ?tool ?here))))
  (:action tighten_nut
    :parameters (?here - location ?tool - spanner ?who - man ?n - nut)
    :precondition (and (loose ?n) (at ?n ?here) (at ?who ?here)
                       (useable ?tool) (carrying ?who ?tool))
    :effect (and (tightened ?n) (not (useable ?tool)) (not (loose ?n)))))
