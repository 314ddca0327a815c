; trees=18 side=32 apples=18
(define (problem orchard-test-09) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 tree12 tree13 tree14 tree15
    tree16 tree17 tree18 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 32) (= (load) 0) (= (capacity) 29) (= (tree-x tree1) 27)
    (= (tree-y tree1) 25) (= (apples tree1) 13) (= (tree-x tree2) 31) (= (tree-y tree2) 29)
    (= (apples tree2) 7) (= (tree-x tree3) 6) (= (tree-y tree3) 11) (= (apples tree3) 2)
    (= (tree-x tree4) 24) (= (tree-y tree4) 10) (= (apples tree4) 2) (= (tree-x tree5) 24)
    (= (tree-y tree5) 28) (= (apples tree5) 7) (= (tree-x tree6) 14) (= (tree-y tree6) 32)
    (= (apples tree6) 1) (= (tree-x tree7) 19) (= (tree-y tree7) 6) (= (apples tree7) 1)
    (= (tree-x tree8) 8) (= (tree-y tree8) 18) (= (apples tree8) 4) (= (tree-x tree9) 2)
    (= (tree-y tree9) 11) (= (apples tree9) 13) (= (tree-x tree10) 16) (= (tree-y tree10) 28)
    (= (apples tree10) 2) (= (tree-x tree11) 2) (= (tree-y tree11) 11) (= (apples tree11) 4)
    (= (tree-x tree12) 8) (= (tree-y tree12) 26) (= (apples tree12) 6) (= (tree-x tree13) 19)
    (= (tree-y tree13) 28) (= (apples tree13) 10) (= (tree-x tree14) 29) (= (tree-y tree14) 26)
    (= (apples tree14) 11) (= (tree-x tree15) 26) (= (tree-y tree15) 18) (= (apples tree15) 13)
    (= (tree-x tree16) 20) (= (tree-y tree16) 25) (= (apples tree16) 3) (= (tree-x tree17) 19)
    (= (tree-y tree17) 17) (= (apples tree17) 16) (= (tree-x tree18) 12) (= (tree-y tree18) 21)
    (= (apples tree18) 17))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (apples tree12) 0)
    (<= (apples tree13) 0) (<= (apples tree14) 0) (<= (apples tree15) 0) (<= (apples tree16) 0)
    (<= (apples tree17) 0) (<= (apples tree18) 0) (<= (load) 0))))
