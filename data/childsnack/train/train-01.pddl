; children=1 trays=1 tables=2 spare=1
(define (problem childsnack-train-01) (:domain child-snack)
  (:objects
    child1 - child bread1 - bread-portion content1 - content-portion tray1 - tray table1 table2
    - place sandwich1 sandwich2 - sandwich)
  (:init
    (at tray1 kitchen) (at_kitchen_bread bread1) (at_kitchen_content content1)
    (no_gluten_bread bread1) (no_gluten_content content1) (allergic_gluten child1)
    (waiting child1 table2) (notexist sandwich1) (notexist sandwich2))
  (:goal (and
    (served child1))))
