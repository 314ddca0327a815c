; trees=19 side=48 apples=22
(define (problem orchard-test-10) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 tree12 tree13 tree14 tree15
    tree16 tree17 tree18 tree19 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 48) (= (load) 0) (= (capacity) 23) (= (tree-x tree1) 41)
    (= (tree-y tree1) 2) (= (apples tree1) 8) (= (tree-x tree2) 1) (= (tree-y tree2) 18)
    (= (apples tree2) 19) (= (tree-x tree3) 24) (= (tree-y tree3) 21) (= (apples tree3) 5)
    (= (tree-x tree4) 46) (= (tree-y tree4) 10) (= (apples tree4) 14) (= (tree-x tree5) 10)
    (= (tree-y tree5) 41) (= (apples tree5) 22) (= (tree-x tree6) 47) (= (tree-y tree6) 3)
    (= (apples tree6) 5) (= (tree-x tree7) 12) (= (tree-y tree7) 6) (= (apples tree7) 4)
    (= (tree-x tree8) 44) (= (tree-y tree8) 11) (= (apples tree8) 4) (= (tree-x tree9) 14)
    (= (tree-y tree9) 44) (= (apples tree9) 13) (= (tree-x tree10) 24) (= (tree-y tree10) 26)
    (= (apples tree10) 13) (= (tree-x tree11) 9) (= (tree-y tree11) 8) (= (apples tree11) 15)
    (= (tree-x tree12) 26) (= (tree-y tree12) 31) (= (apples tree12) 5) (= (tree-x tree13) 44)
    (= (tree-y tree13) 9) (= (apples tree13) 4) (= (tree-x tree14) 44) (= (tree-y tree14) 17)
    (= (apples tree14) 18) (= (tree-x tree15) 24) (= (tree-y tree15) 20) (= (apples tree15) 14)
    (= (tree-x tree16) 33) (= (tree-y tree16) 44) (= (apples tree16) 10) (= (tree-x tree17) 37)
    (= (tree-y tree17) 43) (= (apples tree17) 1) (= (tree-x tree18) 10) (= (tree-y tree18) 39)
    (= (apples tree18) 9) (= (tree-x tree19) 28) (= (tree-y tree19) 48) (= (apples tree19) 11))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (apples tree12) 0)
    (<= (apples tree13) 0) (<= (apples tree14) 0) (<= (apples tree15) 0) (<= (apples tree16) 0)
    (<= (apples tree17) 0) (<= (apples tree18) 0) (<= (apples tree19) 0) (<= (load) 0))))
