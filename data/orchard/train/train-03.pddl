; trees=3 side=14 apples=4
(define (problem orchard-train-03) (:domain orchard)
  (:objects
    tree1 tree2 tree3 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 14) (= (load) 0) (= (capacity) 6) (= (tree-x tree1) 13)
    (= (tree-y tree1) 9) (= (apples tree1) 3) (= (tree-x tree2) 13) (= (tree-y tree2) 11)
    (= (apples tree2) 3) (= (tree-x tree3) 1) (= (tree-y tree3) 5) (= (apples tree3) 2))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (load) 0))))
