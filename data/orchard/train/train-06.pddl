; trees=4 side=11 apples=10
(define (problem orchard-train-06) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 11) (= (load) 0) (= (capacity) 16) (= (tree-x tree1) 9)
    (= (tree-y tree1) 11) (= (apples tree1) 6) (= (tree-x tree2) 1) (= (tree-y tree2) 5)
    (= (apples tree2) 8) (= (tree-x tree3) 10) (= (tree-y tree3) 4) (= (apples tree3) 8)
    (= (tree-x tree4) 9) (= (tree-y tree4) 8) (= (apples tree4) 2))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (load) 0))))
