; children=4 trays=2 tables=3 spare=1
(define (problem childsnack-test-28) (:domain child-snack)
  (:objects
    child1 child2 child3 child4 - child bread1 bread2 bread3 bread4 - bread-portion content1
    content2 content3 content4 - content-portion tray1 tray2 - tray table1 table2 table3 - place
    sandwich1 sandwich2 sandwich3 sandwich4 sandwich5 - sandwich)
  (:init
    (at tray1 kitchen) (at tray2 kitchen) (at_kitchen_bread bread1) (at_kitchen_bread bread2)
    (at_kitchen_bread bread3) (at_kitchen_bread bread4) (at_kitchen_content content1)
    (at_kitchen_content content2) (at_kitchen_content content3) (at_kitchen_content content4)
    (not_allergic_gluten child1) (not_allergic_gluten child2) (not_allergic_gluten child3)
    (not_allergic_gluten child4) (waiting child1 table2) (waiting child2 table3)
    (waiting child3 table1) (waiting child4 table3) (notexist sandwich1) (notexist sandwich2)
    (notexist sandwich3) (notexist sandwich4) (notexist sandwich5))
  (:goal (and
    (served child1) (served child2) (served child3) (served child4))))
