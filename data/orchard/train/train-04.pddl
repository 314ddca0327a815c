; trees=3 side=13 apples=9
(define (problem orchard-train-04) (:domain orchard)
  (:objects
    tree1 tree2 tree3 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 13) (= (load) 0) (= (capacity) 17) (= (tree-x tree1) 13)
    (= (tree-y tree1) 11) (= (apples tree1) 6) (= (tree-x tree2) 8) (= (tree-y tree2) 8)
    (= (apples tree2) 5) (= (tree-x tree3) 2) (= (tree-y tree3) 13) (= (apples tree3) 6))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (load) 0))))
