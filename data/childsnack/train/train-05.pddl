; children=2 trays=3 tables=2 spare=0
(define (problem childsnack-train-05) (:domain child-snack)
  (:objects
    child1 child2 - child bread1 bread2 - bread-portion content1 content2 - content-portion tray1
    tray2 tray3 - tray table1 table2 - place sandwich1 sandwich2 - sandwich)
  (:init
    (at tray1 kitchen) (at tray2 kitchen) (at tray3 kitchen) (at_kitchen_bread bread1)
    (at_kitchen_bread bread2) (at_kitchen_content content1) (at_kitchen_content content2)
    (no_gluten_bread bread1) (no_gluten_content content1) (not_allergic_gluten child1)
    (allergic_gluten child2) (waiting child1 table1) (waiting child2 table1) (notexist sandwich1)
    (notexist sandwich2))
  (:goal (and
    (served child1) (served child2))))
