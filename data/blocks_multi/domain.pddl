; One hand rearranges towers of blocks on a table of unlimited size.
(define (domain blocks)
  (:requirements :strips)
  (:predicates (on ?top ?below) (ontable ?b) (clear ?b) (holding ?b) (handempty))
  (:action pick-up
    :parameters (?b)
    :precondition (and (handempty) (ontable ?b) (clear ?b))
    :effect (and (holding ?b) (not (handempty)) (not (ontable ?b)) (not (clear ?b))))
  (:action put-down
    :parameters (?b)
    :precondition (holding ?b)
    :effect (and (handempty) (ontable ?b) (clear ?b) (not (holding ?b))))
  (:action stack
    :parameters (?top ?below)
    :precondition (and (clear ?below) (holding ?top))
    :effect (and (handempty) (on ?top ?below) (clear ?top)
                 (not (holding ?top)) (not (clear ?below))))
  (:action unstack
    :parameters (?top ?below)
    :precondition (and (handempty) (on ?top ?below) (clear ?top))
    :effect (and (holding ?top) (clear ?below)
                 (not (handempty)) (not (on ?top ?below)) (not (clear ?top)))))
