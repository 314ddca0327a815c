; Make sandwiches and carry them on trays to children, some of whom cannot eat gluten.
; Spending gluten-free ingredients on the wrong child is a dead end.
(define (domain child-snack)
  (:requirements :strips :typing)
  (:types bread-portion child content-portion place sandwich tray)
  (:constants kitchen - place)
  (:predicates
    (at_kitchen_bread ?bread - bread-portion) (no_gluten_bread ?bread - bread-portion)
    (at_kitchen_content ?filling - content-portion) (no_gluten_content ?filling - content-portion)
    (notexist ?snack - sandwich) (at_kitchen_sandwich ?snack - sandwich)
    (no_gluten_sandwich ?snack - sandwich) (ontray ?snack - sandwich ?tray - tray)
    (allergic_gluten ?kid - child) (not_allergic_gluten ?kid - child)
    (waiting ?kid - child ?table - place) (served ?kid - child) (at ?tray - tray ?where - place))
  (:action make_sandwich_no_gluten
    :parameters (?snack - sandwich ?bread - bread-portion ?filling - content-portion)
    :precondition (and (notexist ?snack) (at_kitchen_bread ?bread) (no_gluten_bread ?bread)
                       (at_kitchen_content ?filling) (no_gluten_content ?filling))
    :effect (and (at_kitchen_sandwich ?snack) (no_gluten_sandwich ?snack) (not (notexist ?snack))
                 (not (at_kitchen_bread ?bread)) (not (at_kitchen_content ?filling))))
  (:action make_sandwich
    :parameters (?snack - sandwich ?bread - bread-portion ?filling - content-portion)
    :precondition (and (notexist ?snack) (at_kitchen_bread ?bread) (at_kitchen_content ?filling))
    :effect (and (at_kitchen_sandwich ?snack) (not (notexist ?snack))
                 (not (at_kitchen_bread ?bread)) (not (at_kitchen_content ?filling))))
  (:action put_on_tray
    :parameters (?snack - sandwich ?tray - tray)
    :precondition (and (at ?tray kitchen) (at_kitchen_sandwich ?snack))
    :effect (and (ontray ?snack ?tray) (not (at_kitchen_sandwich ?snack))))
  (:action serve_sandwich_no_gluten
    :parameters (?snack - sandwich ?kid - child ?tray - tray ?table - place)
    :precondition (and (at ?tray ?table) (waiting ?kid ?table) (ontray ?snack ?tray)
                       (allergic_gluten ?kid) (no_gluten_sandwich ?snack))
    :effect (and (served ?kid) (not (ontray ?snack ?tray))))
  (:action serve_sandwich
    :parameters (?snack - sandwich ?kid - child ?tray - tray ?table - place)
    :precondition (and (at ?tray ?table) (waiting ?kid ?table) (ontray ?snack ?tray)
                       (not_allergic_gluten ?kid))
    :effect (and (served ?kid) (not (ontray ?snack ?tray))))
  (:action move_tray
    :parameters (?tray - tray ?from ?to - place)
    :precondition (at ?tray ?from)
    :effect (and (at ?tray ?to) (not (at ?tray ?from)))))
