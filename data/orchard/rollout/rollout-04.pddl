; trees=14 side=30 apples=15
(define (problem orchard-rollout-04) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 tree12 tree13 tree14 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 30) (= (load) 0) (= (capacity) 24) (= (tree-x tree1) 29)
    (= (tree-y tree1) 11) (= (apples tree1) 2) (= (tree-x tree2) 4) (= (tree-y tree2) 28)
    (= (apples tree2) 5) (= (tree-x tree3) 13) (= (tree-y tree3) 15) (= (apples tree3) 10)
    (= (tree-x tree4) 4) (= (tree-y tree4) 17) (= (apples tree4) 6) (= (tree-x tree5) 18)
    (= (tree-y tree5) 29) (= (apples tree5) 8) (= (tree-x tree6) 8) (= (tree-y tree6) 4)
    (= (apples tree6) 6) (= (tree-x tree7) 20) (= (tree-y tree7) 17) (= (apples tree7) 9)
    (= (tree-x tree8) 23) (= (tree-y tree8) 1) (= (apples tree8) 4) (= (tree-x tree9) 30)
    (= (tree-y tree9) 28) (= (apples tree9) 13) (= (tree-x tree10) 29) (= (tree-y tree10) 17)
    (= (apples tree10) 6) (= (tree-x tree11) 12) (= (tree-y tree11) 8) (= (apples tree11) 10)
    (= (tree-x tree12) 9) (= (tree-y tree12) 19) (= (apples tree12) 13) (= (tree-x tree13) 22)
    (= (tree-y tree13) 17) (= (apples tree13) 7) (= (tree-x tree14) 5) (= (tree-y tree14) 19)
    (= (apples tree14) 3))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (apples tree12) 0)
    (<= (apples tree13) 0) (<= (apples tree14) 0) (<= (load) 0))))
