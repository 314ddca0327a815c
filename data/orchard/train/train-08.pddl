; trees=5 side=9 apples=3
(define (problem orchard-train-08) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 9) (= (load) 0) (= (capacity) 5) (= (tree-x tree1) 7)
    (= (tree-y tree1) 5) (= (apples tree1) 3) (= (tree-x tree2) 3) (= (tree-y tree2) 5)
    (= (apples tree2) 2) (= (tree-x tree3) 6) (= (tree-y tree3) 1) (= (apples tree3) 1)
    (= (tree-x tree4) 5) (= (tree-y tree4) 5) (= (apples tree4) 2) (= (tree-x tree5) 5)
    (= (tree-y tree5) 1) (= (apples tree5) 3))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (load) 0))))
