; A picker walks about an orchard, a pace at a time, and brings every apple to the barn.
; The barn is at (0, 0), and the basket holds only so many apples.
(define (domain orchard)
  (:requirements :typing :numeric-fluents)
  (:types tree)
  (:functions (x) (y) (side) (load) (capacity)
              (tree-x ?t - tree) (tree-y ?t - tree) (apples ?t - tree))

  (:action east :precondition (< (x) (side)) :effect (increase (x) 1))
  (:action west :precondition (> (x) 0) :effect (decrease (x) 1))
  (:action north :precondition (< (y) (side)) :effect (increase (y) 1))
  (:action south :precondition (> (y) 0) :effect (decrease (y) 1))

  (:action pick
    :parameters (?t - tree)
    :precondition (and (= (x) (tree-x ?t)) (= (y) (tree-y ?t))
                       (> (apples ?t) 0) (< (load) (capacity)))
    :effect (and (decrease (apples ?t) 1) (increase (load) 1)))

  (:action tip
    :precondition (and (= (x) 0) (= (y) 0) (> (load) 0))
    :effect (assign (load) 0)))
