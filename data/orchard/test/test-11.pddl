; trees=20 side=65 apples=25
(define (problem orchard-test-11) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 tree12 tree13 tree14 tree15
    tree16 tree17 tree18 tree19 tree20 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 65) (= (load) 0) (= (capacity) 37) (= (tree-x tree1) 32)
    (= (tree-y tree1) 53) (= (apples tree1) 20) (= (tree-x tree2) 53) (= (tree-y tree2) 61)
    (= (apples tree2) 24) (= (tree-x tree3) 54) (= (tree-y tree3) 18) (= (apples tree3) 7)
    (= (tree-x tree4) 23) (= (tree-y tree4) 3) (= (apples tree4) 12) (= (tree-x tree5) 14)
    (= (tree-y tree5) 3) (= (apples tree5) 12) (= (tree-x tree6) 64) (= (tree-y tree6) 45)
    (= (apples tree6) 11) (= (tree-x tree7) 52) (= (tree-y tree7) 33) (= (apples tree7) 6)
    (= (tree-x tree8) 48) (= (tree-y tree8) 15) (= (apples tree8) 1) (= (tree-x tree9) 13)
    (= (tree-y tree9) 22) (= (apples tree9) 9) (= (tree-x tree10) 36) (= (tree-y tree10) 22)
    (= (apples tree10) 19) (= (tree-x tree11) 29) (= (tree-y tree11) 60) (= (apples tree11) 10)
    (= (tree-x tree12) 2) (= (tree-y tree12) 9) (= (apples tree12) 2) (= (tree-x tree13) 16)
    (= (tree-y tree13) 25) (= (apples tree13) 22) (= (tree-x tree14) 53) (= (tree-y tree14) 52)
    (= (apples tree14) 15) (= (tree-x tree15) 19) (= (tree-y tree15) 48) (= (apples tree15) 21)
    (= (tree-x tree16) 39) (= (tree-y tree16) 43) (= (apples tree16) 3) (= (tree-x tree17) 19)
    (= (tree-y tree17) 63) (= (apples tree17) 16) (= (tree-x tree18) 59) (= (tree-y tree18) 53)
    (= (apples tree18) 20) (= (tree-x tree19) 23) (= (tree-y tree19) 38) (= (apples tree19) 3)
    (= (tree-x tree20) 23) (= (tree-y tree20) 36) (= (apples tree20) 2))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (apples tree12) 0)
    (<= (apples tree13) 0) (<= (apples tree14) 0) (<= (apples tree15) 0) (<= (apples tree16) 0)
    (<= (apples tree17) 0) (<= (apples tree18) 0) (<= (apples tree19) 0) (<= (apples tree20) 0)
    (<= (load) 0))))
