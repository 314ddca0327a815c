; children=8 trays=3 tables=3 spare=2
(define (problem childsnack-rollout-09) (:domain child-snack)
  (:objects
    child1 child2 child3 child4 child5 child6 child7 child8 - child bread1 bread2 bread3 bread4
    bread5 bread6 bread7 bread8 - bread-portion content1 content2 content3 content4 content5
    content6 content7 content8 - content-portion tray1 tray2 tray3 - tray table1 table2 table3
    - place sandwich1 sandwich2 sandwich3 sandwich4 sandwich5 sandwich6 sandwich7 sandwich8
    sandwich9 sandwich10 - sandwich)
  (:init
    (at tray1 kitchen) (at tray2 kitchen) (at tray3 kitchen) (at_kitchen_bread bread1)
    (at_kitchen_bread bread2) (at_kitchen_bread bread3) (at_kitchen_bread bread4)
    (at_kitchen_bread bread5) (at_kitchen_bread bread6) (at_kitchen_bread bread7)
    (at_kitchen_bread bread8) (at_kitchen_content content1) (at_kitchen_content content2)
    (at_kitchen_content content3) (at_kitchen_content content4) (at_kitchen_content content5)
    (at_kitchen_content content6) (at_kitchen_content content7) (at_kitchen_content content8)
    (no_gluten_bread bread8) (no_gluten_bread bread7) (no_gluten_bread bread3)
    (no_gluten_content content3) (no_gluten_content content2) (no_gluten_content content5)
    (allergic_gluten child1) (not_allergic_gluten child2) (allergic_gluten child3)
    (not_allergic_gluten child4) (not_allergic_gluten child5) (not_allergic_gluten child6)
    (not_allergic_gluten child7) (allergic_gluten child8) (waiting child1 table1)
    (waiting child2 table1) (waiting child3 table2) (waiting child4 table3) (waiting child5 table3)
    (waiting child6 table3) (waiting child7 table1) (waiting child8 table1) (notexist sandwich1)
    (notexist sandwich2) (notexist sandwich3) (notexist sandwich4) (notexist sandwich5)
    (notexist sandwich6) (notexist sandwich7) (notexist sandwich8) (notexist sandwich9)
    (notexist sandwich10))
  (:goal (and
    (served child1) (served child2) (served child3) (served child4) (served child5) (served child6)
    (served child7) (served child8))))
