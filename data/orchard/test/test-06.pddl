; trees=15 side=42 apples=28
(define (problem orchard-test-06) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 tree12 tree13 tree14 tree15
    - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 42) (= (load) 0) (= (capacity) 45) (= (tree-x tree1) 35)
    (= (tree-y tree1) 32) (= (apples tree1) 17) (= (tree-x tree2) 10) (= (tree-y tree2) 31)
    (= (apples tree2) 27) (= (tree-x tree3) 1) (= (tree-y tree3) 15) (= (apples tree3) 12)
    (= (tree-x tree4) 30) (= (tree-y tree4) 41) (= (apples tree4) 9) (= (tree-x tree5) 38)
    (= (tree-y tree5) 36) (= (apples tree5) 18) (= (tree-x tree6) 19) (= (tree-y tree6) 9)
    (= (apples tree6) 14) (= (tree-x tree7) 10) (= (tree-y tree7) 29) (= (apples tree7) 5)
    (= (tree-x tree8) 5) (= (tree-y tree8) 21) (= (apples tree8) 7) (= (tree-x tree9) 3)
    (= (tree-y tree9) 20) (= (apples tree9) 16) (= (tree-x tree10) 5) (= (tree-y tree10) 42)
    (= (apples tree10) 27) (= (tree-x tree11) 31) (= (tree-y tree11) 30) (= (apples tree11) 18)
    (= (tree-x tree12) 10) (= (tree-y tree12) 23) (= (apples tree12) 2) (= (tree-x tree13) 7)
    (= (tree-y tree13) 41) (= (apples tree13) 11) (= (tree-x tree14) 19) (= (tree-y tree14) 38)
    (= (apples tree14) 3) (= (tree-x tree15) 31) (= (tree-y tree15) 27) (= (apples tree15) 10))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (apples tree12) 0)
    (<= (apples tree13) 0) (<= (apples tree14) 0) (<= (apples tree15) 0) (<= (load) 0))))
