; An agent collects rewards on a grid with obstacles.
(define (domain reward-strips)
  (:requirements :strips :typing)
  (:types cell)
  (:predicates (adjacent ?a ?b - cell) (unblocked ?c - cell)
               (at ?c - cell) (reward ?c - cell) (picked ?c - cell))
  (:action move
    :parameters (?here ?next - cell)
    :precondition (and (at ?here) (unblocked ?next) (adjacent ?here ?next))
    :effect (and (at ?next) (not (at ?here))))
  (:action pick-reward
    :parameters (?here - cell)
    :precondition (and (reward ?here) (at ?here))
    :effect (and (picked ?here) (not (reward ?here)))))
