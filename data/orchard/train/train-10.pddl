; trees=6 side=7 apples=5
(define (problem orchard-train-10) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 7) (= (load) 0) (= (capacity) 6) (= (tree-x tree1) 5)
    (= (tree-y tree1) 6) (= (apples tree1) 5) (= (tree-x tree2) 5) (= (tree-y tree2) 7)
    (= (apples tree2) 1) (= (tree-x tree3) 1) (= (tree-y tree3) 3) (= (apples tree3) 4)
    (= (tree-x tree4) 6) (= (tree-y tree4) 6) (= (apples tree4) 1) (= (tree-x tree5) 1)
    (= (tree-y tree5) 1) (= (apples tree5) 2) (= (tree-x tree6) 1) (= (tree-y tree6) 1)
    (= (apples tree6) 4))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (load) 0))))
