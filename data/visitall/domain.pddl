; A robot must visit given cells of a grid.
(define (domain grid-visit-all)
  (:requirements :strips :typing)
  (:types place)
  (:predicates (at-robot ?cell - place) (visited ?cell - place) (connected ?a ?b - place))
  (:action move
    :parameters (?here ?next - place)
    :precondition (and (connected ?here ?next) (at-robot ?here))
    :effect (and (visited ?next) (at-robot ?next) (not (at-robot ?here)))))
