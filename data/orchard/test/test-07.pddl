; trees=16 side=59 apples=11
(define (problem orchard-test-07) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 tree12 tree13 tree14 tree15
    tree16 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 59) (= (load) 0) (= (capacity) 19) (= (tree-x tree1) 24)
    (= (tree-y tree1) 27) (= (apples tree1) 7) (= (tree-x tree2) 20) (= (tree-y tree2) 50)
    (= (apples tree2) 8) (= (tree-x tree3) 25) (= (tree-y tree3) 31) (= (apples tree3) 7)
    (= (tree-x tree4) 54) (= (tree-y tree4) 34) (= (apples tree4) 3) (= (tree-x tree5) 11)
    (= (tree-y tree5) 22) (= (apples tree5) 4) (= (tree-x tree6) 48) (= (tree-y tree6) 20)
    (= (apples tree6) 11) (= (tree-x tree7) 43) (= (tree-y tree7) 35) (= (apples tree7) 5)
    (= (tree-x tree8) 12) (= (tree-y tree8) 45) (= (apples tree8) 11) (= (tree-x tree9) 34)
    (= (tree-y tree9) 53) (= (apples tree9) 3) (= (tree-x tree10) 41) (= (tree-y tree10) 7)
    (= (apples tree10) 6) (= (tree-x tree11) 53) (= (tree-y tree11) 42) (= (apples tree11) 8)
    (= (tree-x tree12) 4) (= (tree-y tree12) 55) (= (apples tree12) 8) (= (tree-x tree13) 20)
    (= (tree-y tree13) 1) (= (apples tree13) 6) (= (tree-x tree14) 15) (= (tree-y tree14) 12)
    (= (apples tree14) 4) (= (tree-x tree15) 41) (= (tree-y tree15) 27) (= (apples tree15) 2)
    (= (tree-x tree16) 59) (= (tree-y tree16) 29) (= (apples tree16) 2))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (apples tree12) 0)
    (<= (apples tree13) 0) (<= (apples tree14) 0) (<= (apples tree15) 0) (<= (apples tree16) 0)
    (<= (load) 0))))
