; trees=7 side=6 apples=9
(define (problem orchard-train-11) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 6) (= (load) 0) (= (capacity) 18) (= (tree-x tree1) 3)
    (= (tree-y tree1) 5) (= (apples tree1) 4) (= (tree-x tree2) 3) (= (tree-y tree2) 3)
    (= (apples tree2) 2) (= (tree-x tree3) 5) (= (tree-y tree3) 4) (= (apples tree3) 7)
    (= (tree-x tree4) 2) (= (tree-y tree4) 3) (= (apples tree4) 7) (= (tree-x tree5) 6)
    (= (tree-y tree5) 3) (= (apples tree5) 9) (= (tree-x tree6) 4) (= (tree-y tree6) 6)
    (= (apples tree6) 5) (= (tree-x tree7) 1) (= (tree-y tree7) 4) (= (apples tree7) 4))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (load) 0))))
