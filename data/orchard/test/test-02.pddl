; trees=11 side=36 apples=13
(define (problem orchard-test-02) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 36) (= (load) 0) (= (capacity) 14) (= (tree-x tree1) 22)
    (= (tree-y tree1) 5) (= (apples tree1) 9) (= (tree-x tree2) 2) (= (tree-y tree2) 6)
    (= (apples tree2) 3) (= (tree-x tree3) 2) (= (tree-y tree3) 33) (= (apples tree3) 1)
    (= (tree-x tree4) 21) (= (tree-y tree4) 18) (= (apples tree4) 2) (= (tree-x tree5) 21)
    (= (tree-y tree5) 13) (= (apples tree5) 4) (= (tree-x tree6) 13) (= (tree-y tree6) 32)
    (= (apples tree6) 7) (= (tree-x tree7) 2) (= (tree-y tree7) 1) (= (apples tree7) 2)
    (= (tree-x tree8) 15) (= (tree-y tree8) 15) (= (apples tree8) 13) (= (tree-x tree9) 26)
    (= (tree-y tree9) 19) (= (apples tree9) 9) (= (tree-x tree10) 14) (= (tree-y tree10) 14)
    (= (apples tree10) 1) (= (tree-x tree11) 22) (= (tree-y tree11) 25) (= (apples tree11) 1))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (load) 0))))
