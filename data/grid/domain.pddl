; A robot with one arm carries keys to their places. A key opens the locked cells of its shape.
(define (domain grid)
  (:requirements :strips)
  (:predicates (place ?cell) (key ?k) (shape ?s) (conn ?a ?b) (key-shape ?k ?s)
               (lock-shape ?cell ?s) (open ?cell) (locked ?cell) (at ?k ?cell) (at-robot ?cell)
               (holding ?k) (arm-empty))
  (:action unlock
    :parameters (?here ?door ?k ?s)
    :precondition (and (at-robot ?here) (holding ?k) (locked ?door) (conn ?here ?door)
                       (key-shape ?k ?s) (lock-shape ?door ?s)
                       (place ?here) (place ?door) (key ?k) (shape ?s))
    :effect (and (not (locked ?door)) (open ?door)))
  (:action move
    :parameters (?here ?next)
    :precondition (and (at-robot ?here) (open ?next) (conn ?here ?next) (place ?here) (place ?next))
    :effect (and (not (at-robot ?here)) (at-robot ?next)))
  (:action pickup
    :parameters (?here ?k)
    :precondition (and (arm-empty) (at-robot ?here) (at ?k ?here) (place ?here) (key ?k))
    :effect (and (not (arm-empty)) (not (at ?k ?here)) (holding ?k)))
  (:action pickup-and-loose
    :parameters (?here ?taken ?left)
    :precondition (and (holding ?left) (at-robot ?here) (at ?taken ?here)
                       (place ?here) (key ?taken) (key ?left))
    :effect (and (not (holding ?left)) (not (at ?taken ?here)) (at ?left ?here) (holding ?taken)))
  (:action putdown
    :parameters (?here ?k)
    :precondition (and (holding ?k) (at-robot ?here) (place ?here) (key ?k))
    :effect (and (not (holding ?k)) (at ?k ?here) (arm-empty))))
