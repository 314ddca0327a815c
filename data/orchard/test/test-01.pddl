; trees=10 side=20 apples=10
(define (problem orchard-test-01) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 20) (= (load) 0) (= (capacity) 19) (= (tree-x tree1) 7)
    (= (tree-y tree1) 10) (= (apples tree1) 5) (= (tree-x tree2) 2) (= (tree-y tree2) 3)
    (= (apples tree2) 3) (= (tree-x tree3) 14) (= (tree-y tree3) 10) (= (apples tree3) 9)
    (= (tree-x tree4) 1) (= (tree-y tree4) 13) (= (apples tree4) 10) (= (tree-x tree5) 8)
    (= (tree-y tree5) 3) (= (apples tree5) 3) (= (tree-x tree6) 20) (= (tree-y tree6) 10)
    (= (apples tree6) 4) (= (tree-x tree7) 6) (= (tree-y tree7) 11) (= (apples tree7) 9)
    (= (tree-x tree8) 13) (= (tree-y tree8) 12) (= (apples tree8) 6) (= (tree-x tree9) 10)
    (= (tree-y tree9) 4) (= (apples tree9) 7) (= (tree-x tree10) 15) (= (tree-y tree10) 5)
    (= (apples tree10) 6))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (load) 0))))
