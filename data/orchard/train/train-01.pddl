; trees=2 side=4 apples=3
(define (problem orchard-train-01) (:domain orchard)
  (:objects
    tree1 tree2 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 4) (= (load) 0) (= (capacity) 4) (= (tree-x tree1) 4)
    (= (tree-y tree1) 4) (= (apples tree1) 1) (= (tree-x tree2) 4) (= (tree-y tree2) 2)
    (= (apples tree2) 2))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (load) 0))))
