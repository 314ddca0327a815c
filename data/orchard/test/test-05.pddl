; trees=14 side=26 apples=24
(define (problem orchard-test-05) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 tree12 tree13 tree14 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 26) (= (load) 0) (= (capacity) 28) (= (tree-x tree1) 22)
    (= (tree-y tree1) 10) (= (apples tree1) 9) (= (tree-x tree2) 17) (= (tree-y tree2) 11)
    (= (apples tree2) 24) (= (tree-x tree3) 21) (= (tree-y tree3) 4) (= (apples tree3) 9)
    (= (tree-x tree4) 1) (= (tree-y tree4) 21) (= (apples tree4) 18) (= (tree-x tree5) 18)
    (= (tree-y tree5) 4) (= (apples tree5) 2) (= (tree-x tree6) 18) (= (tree-y tree6) 20)
    (= (apples tree6) 3) (= (tree-x tree7) 8) (= (tree-y tree7) 3) (= (apples tree7) 6)
    (= (tree-x tree8) 3) (= (tree-y tree8) 5) (= (apples tree8) 11) (= (tree-x tree9) 24)
    (= (tree-y tree9) 21) (= (apples tree9) 7) (= (tree-x tree10) 3) (= (tree-y tree10) 18)
    (= (apples tree10) 20) (= (tree-x tree11) 22) (= (tree-y tree11) 18) (= (apples tree11) 7)
    (= (tree-x tree12) 6) (= (tree-y tree12) 25) (= (apples tree12) 6) (= (tree-x tree13) 11)
    (= (tree-y tree13) 17) (= (apples tree13) 2) (= (tree-x tree14) 2) (= (tree-y tree14) 14)
    (= (apples tree14) 23))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (apples tree12) 0)
    (<= (apples tree13) 0) (<= (apples tree14) 0) (<= (load) 0))))
