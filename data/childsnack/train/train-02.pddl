; children=1 trays=4 tables=2 spare=0
(define (problem childsnack-train-02) (:domain child-snack)
  (:objects
    child1 - child bread1 - bread-portion content1 - content-portion tray1 tray2 tray3 tray4 - tray
    table1 table2 - place sandwich1 - sandwich)
  (:init
    (at tray1 kitchen) (at tray2 kitchen) (at tray3 kitchen) (at tray4 kitchen)
    (at_kitchen_bread bread1) (at_kitchen_content content1) (no_gluten_bread bread1)
    (no_gluten_content content1) (allergic_gluten child1) (waiting child1 table1)
    (notexist sandwich1))
  (:goal (and
    (served child1))))
