; trees=8 side=15 apples=6
(define (problem orchard-rollout-01) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 15) (= (load) 0) (= (capacity) 6) (= (tree-x tree1) 14)
    (= (tree-y tree1) 5) (= (apples tree1) 4) (= (tree-x tree2) 10) (= (tree-y tree2) 9)
    (= (apples tree2) 3) (= (tree-x tree3) 15) (= (tree-y tree3) 7) (= (apples tree3) 4)
    (= (tree-x tree4) 1) (= (tree-y tree4) 1) (= (apples tree4) 3) (= (tree-x tree5) 15)
    (= (tree-y tree5) 12) (= (apples tree5) 2) (= (tree-x tree6) 10) (= (tree-y tree6) 2)
    (= (apples tree6) 2) (= (tree-x tree7) 12) (= (tree-y tree7) 8) (= (apples tree7) 4)
    (= (tree-x tree8) 6) (= (tree-y tree8) 7) (= (apples tree8) 4))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (load) 0))))
