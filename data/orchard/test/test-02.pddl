; trees=11 side=53 apples=17
(define (problem orchard-test-02) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 53) (= (load) 0) (= (capacity) 20) (= (tree-x tree1) 22)
    (= (tree-y tree1) 5) (= (apples tree1) 17) (= (tree-x tree2) 2) (= (tree-y tree2) 6)
    (= (apples tree2) 5) (= (tree-x tree3) 2) (= (tree-y tree3) 33) (= (apples tree3) 1)
    (= (tree-x tree4) 21) (= (tree-y tree4) 50) (= (apples tree4) 9) (= (tree-x tree5) 6)
    (= (tree-y tree5) 21) (= (apples tree5) 7) (= (tree-x tree6) 13) (= (tree-y tree6) 37)
    (= (apples tree6) 7) (= (tree-x tree7) 43) (= (tree-y tree7) 32) (= (apples tree7) 13)
    (= (tree-x tree8) 2) (= (tree-y tree8) 1) (= (apples tree8) 3) (= (tree-x tree9) 38)
    (= (tree-y tree9) 15) (= (apples tree9) 8) (= (tree-x tree10) 51) (= (tree-y tree10) 26)
    (= (apples tree10) 10) (= (tree-x tree11) 34) (= (tree-y tree11) 14) (= (apples tree11) 7))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (load) 0))))
