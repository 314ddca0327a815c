; trees=4 side=12 apples=5
(define (problem orchard-train-05) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 12) (= (load) 0) (= (capacity) 10) (= (tree-x tree1) 7)
    (= (tree-y tree1) 2) (= (apples tree1) 1) (= (tree-x tree2) 3) (= (tree-y tree2) 8)
    (= (apples tree2) 4) (= (tree-x tree3) 1) (= (tree-y tree3) 12) (= (apples tree3) 4)
    (= (tree-x tree4) 9) (= (tree-y tree4) 1) (= (apples tree4) 4))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (load) 0))))
