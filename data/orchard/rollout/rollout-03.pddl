; trees=11 side=23 apples=11
(define (problem orchard-rollout-03) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 23) (= (load) 0) (= (capacity) 19) (= (tree-x tree1) 7)
    (= (tree-y tree1) 8) (= (apples tree1) 5) (= (tree-x tree2) 7) (= (tree-y tree2) 13)
    (= (apples tree2) 10) (= (tree-x tree3) 13) (= (tree-y tree3) 1) (= (apples tree3) 9)
    (= (tree-x tree4) 3) (= (tree-y tree4) 13) (= (apples tree4) 7) (= (tree-x tree5) 5)
    (= (tree-y tree5) 15) (= (apples tree5) 6) (= (tree-x tree6) 14) (= (tree-y tree6) 4)
    (= (apples tree6) 7) (= (tree-x tree7) 4) (= (tree-y tree7) 23) (= (apples tree7) 5)
    (= (tree-x tree8) 7) (= (tree-y tree8) 10) (= (apples tree8) 5) (= (tree-x tree9) 22)
    (= (tree-y tree9) 17) (= (apples tree9) 7) (= (tree-x tree10) 22) (= (tree-y tree10) 15)
    (= (apples tree10) 6) (= (tree-x tree11) 17) (= (tree-y tree11) 21) (= (apples tree11) 11))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (load) 0))))
