; children=3 trays=1 tables=3 spare=1
(define (problem childsnack-test-16) (:domain child-snack)
  (:objects
    child1 child2 child3 - child bread1 bread2 bread3 - bread-portion content1 content2 content3
    - content-portion tray1 - tray table1 table2 table3 - place sandwich1 sandwich2 sandwich3
    sandwich4 - sandwich)
  (:init
    (at tray1 kitchen) (at_kitchen_bread bread1) (at_kitchen_bread bread2) (at_kitchen_bread bread3)
    (at_kitchen_content content1) (at_kitchen_content content2) (at_kitchen_content content3)
    (no_gluten_bread bread2) (no_gluten_content content1) (not_allergic_gluten child1)
    (not_allergic_gluten child2) (allergic_gluten child3) (waiting child1 table1)
    (waiting child2 table2) (waiting child3 table3) (notexist sandwich1) (notexist sandwich2)
    (notexist sandwich3) (notexist sandwich4))
  (:goal (and
    (served child1) (served child2) (served child3))))
