; trees=6 side=8 apples=8
(define (problem orchard-train-09) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 8) (= (load) 0) (= (capacity) 15) (= (tree-x tree1) 6)
    (= (tree-y tree1) 5) (= (apples tree1) 3) (= (tree-x tree2) 4) (= (tree-y tree2) 2)
    (= (apples tree2) 6) (= (tree-x tree3) 3) (= (tree-y tree3) 4) (= (apples tree3) 1)
    (= (tree-x tree4) 2) (= (tree-y tree4) 4) (= (apples tree4) 5) (= (tree-x tree5) 1)
    (= (tree-y tree5) 6) (= (apples tree5) 4) (= (tree-x tree6) 4) (= (tree-y tree6) 1)
    (= (apples tree6) 8))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (load) 0))))
