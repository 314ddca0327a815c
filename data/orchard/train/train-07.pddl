; trees=5 side=10 apples=7
(define (problem orchard-train-07) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 10) (= (load) 0) (= (capacity) 12) (= (tree-x tree1) 1)
    (= (tree-y tree1) 10) (= (apples tree1) 1) (= (tree-x tree2) 5) (= (tree-y tree2) 5)
    (= (apples tree2) 3) (= (tree-x tree3) 4) (= (tree-y tree3) 4) (= (apples tree3) 3)
    (= (tree-x tree4) 2) (= (tree-y tree4) 5) (= (apples tree4) 5) (= (tree-x tree5) 10)
    (= (tree-y tree5) 4) (= (apples tree5) 6))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (load) 0))))
