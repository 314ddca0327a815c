; children=2 trays=1 tables=3 spare=1
(define (problem childsnack-test-09) (:domain child-snack)
  (:objects
    child1 child2 - child bread1 bread2 - bread-portion content1 content2 - content-portion tray1
    - tray table1 table2 table3 - place sandwich1 sandwich2 sandwich3 - sandwich)
  (:init
    (at tray1 kitchen) (at_kitchen_bread bread1) (at_kitchen_bread bread2)
    (at_kitchen_content content1) (at_kitchen_content content2) (no_gluten_bread bread2)
    (no_gluten_content content2) (allergic_gluten child1) (not_allergic_gluten child2)
    (waiting child1 table3) (waiting child2 table1) (notexist sandwich1) (notexist sandwich2)
    (notexist sandwich3))
  (:goal (and
    (served child1) (served child2))))
