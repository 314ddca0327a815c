; trees=7 side=16 apples=10
(define (problem orchard-train-12) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 16) (= (load) 0) (= (capacity) 14) (= (tree-x tree1) 16)
    (= (tree-y tree1) 6) (= (apples tree1) 8) (= (tree-x tree2) 4) (= (tree-y tree2) 8)
    (= (apples tree2) 6) (= (tree-x tree3) 15) (= (tree-y tree3) 16) (= (apples tree3) 10)
    (= (tree-x tree4) 6) (= (tree-y tree4) 4) (= (apples tree4) 3) (= (tree-x tree5) 13)
    (= (tree-y tree5) 8) (= (apples tree5) 1) (= (tree-x tree6) 16) (= (tree-y tree6) 12)
    (= (apples tree6) 3) (= (tree-x tree7) 4) (= (tree-y tree7) 13) (= (apples tree7) 7))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (load) 0))))
