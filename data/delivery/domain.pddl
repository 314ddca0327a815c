; Trucks on a grid carry one package at a time.
(define (domain delivery)
  (:requirements :strips :typing)
  (:types cell locatable - object package truck - locatable)
  (:predicates (adjacent ?a ?b - cell) (at ?thing - locatable ?where - cell)
               (empty ?truck - truck) (carrying ?truck - truck ?load - package))
  (:action pick-package
    :parameters (?truck - truck ?load - package ?here - cell)
    :precondition (and (empty ?truck) (at ?truck ?here) (at ?load ?here))
    :effect (and (carrying ?truck ?load) (not (empty ?truck)) (not (at ?load ?here))))
  (:action drop-package
    :parameters (?truck - truck ?load - package ?here - cell)
    :precondition (and (carrying ?truck ?load) (at ?truck ?here))
    :effect (and (at ?load ?here) (empty ?truck) (not (carrying ?truck ?load))))
  (:action move
    :parameters (?truck - truck ?here ?next - cell)
    :precondition (and (at ?truck ?here) (adjacent ?here ?next))
    :effect (and (at ?truck ?next) (not (at ?truck ?here)))))
