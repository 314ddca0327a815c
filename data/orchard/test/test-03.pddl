; trees=13 side=26 apples=24
(define (problem orchard-test-03) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 tree12 tree13 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 26) (= (load) 0) (= (capacity) 46) (= (tree-x tree1) 2)
    (= (tree-y tree1) 8) (= (apples tree1) 14) (= (tree-x tree2) 22) (= (tree-y tree2) 16)
    (= (apples tree2) 9) (= (tree-x tree3) 1) (= (tree-y tree3) 25) (= (apples tree3) 8)
    (= (tree-x tree4) 11) (= (tree-y tree4) 18) (= (apples tree4) 17) (= (tree-x tree5) 19)
    (= (tree-y tree5) 10) (= (apples tree5) 14) (= (tree-x tree6) 13) (= (tree-y tree6) 14)
    (= (apples tree6) 13) (= (tree-x tree7) 2) (= (tree-y tree7) 19) (= (apples tree7) 14)
    (= (tree-x tree8) 20) (= (tree-y tree8) 12) (= (apples tree8) 8) (= (tree-x tree9) 21)
    (= (tree-y tree9) 10) (= (apples tree9) 6) (= (tree-x tree10) 13) (= (tree-y tree10) 25)
    (= (apples tree10) 4) (= (tree-x tree11) 21) (= (tree-y tree11) 19) (= (apples tree11) 11)
    (= (tree-x tree12) 26) (= (tree-y tree12) 6) (= (apples tree12) 9) (= (tree-x tree13) 14)
    (= (tree-y tree13) 11) (= (apples tree13) 19))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (apples tree12) 0)
    (<= (apples tree13) 0) (<= (load) 0))))
