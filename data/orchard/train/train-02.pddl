; trees=2 side=15 apples=7
(define (problem orchard-train-02) (:domain orchard)
  (:objects
    tree1 tree2 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 15) (= (load) 0) (= (capacity) 9) (= (tree-x tree1) 2)
    (= (tree-y tree1) 6) (= (apples tree1) 1) (= (tree-x tree2) 11) (= (tree-y tree2) 8)
    (= (apples tree2) 7))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (load) 0))))
