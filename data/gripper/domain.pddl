; A robot with two hands carries balls between rooms.
(define (domain gripper-strips)
  (:requirements :strips)
  (:predicates (ball ?b) (gripper ?hand) (room ?r)
               (at ?b ?r) (at-robby ?r) (carry ?b ?hand) (free ?hand))
  (:action move
    :parameters (?here ?there)
    :precondition (and (at-robby ?here) (room ?here) (room ?there))
    :effect (and (not (at-robby ?here)) (at-robby ?there)))
  (:action pick
    :parameters (?b ?here ?hand)
    :precondition (and (free ?hand) (at-robby ?here) (at ?b ?here)
                       (ball ?b) (room ?here) (gripper ?hand))
    :effect (and (not (free ?hand)) (not (at ?b ?here)) (carry ?b ?hand)))
  (:action drop
    :parameters (?b ?here ?hand)
    :precondition (and (at-robby ?here) (carry ?b ?hand) (ball ?b) (room ?here) (gripper ?hand))
    :effect (and (not (carry ?b ?hand)) (free ?hand) (at ?b ?here))))
