; children=3 trays=4 tables=3 spare=2
(define (problem childsnack-test-15) (:domain child-snack)
  (:objects
    child1 child2 child3 - child bread1 bread2 bread3 - bread-portion content1 content2 content3
    - content-portion tray1 tray2 tray3 tray4 - tray table1 table2 table3 - place sandwich1
    sandwich2 sandwich3 sandwich4 sandwich5 - sandwich)
  (:init
    (at tray1 kitchen) (at tray2 kitchen) (at tray3 kitchen) (at tray4 kitchen)
    (at_kitchen_bread bread1) (at_kitchen_bread bread2) (at_kitchen_bread bread3)
    (at_kitchen_content content1) (at_kitchen_content content2) (at_kitchen_content content3)
    (no_gluten_bread bread2) (no_gluten_bread bread3) (no_gluten_bread bread1)
    (no_gluten_content content3) (no_gluten_content content2) (no_gluten_content content1)
    (allergic_gluten child1) (allergic_gluten child2) (allergic_gluten child3)
    (waiting child1 table3) (waiting child2 table1) (waiting child3 table1) (notexist sandwich1)
    (notexist sandwich2) (notexist sandwich3) (notexist sandwich4) (notexist sandwich5))
  (:goal (and
    (served child1) (served child2) (served child3))))
