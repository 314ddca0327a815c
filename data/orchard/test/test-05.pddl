; trees=17 side=32 apples=18
(define (problem orchard-test-05) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 tree12 tree13 tree14 tree15
    tree16 tree17 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 32) (= (load) 0) (= (capacity) 22) (= (tree-x tree1) 20)
    (= (tree-y tree1) 17) (= (apples tree1) 17) (= (tree-x tree2) 22) (= (tree-y tree2) 7)
    (= (apples tree2) 9) (= (tree-x tree3) 1) (= (tree-y tree3) 8) (= (apples tree3) 2)
    (= (tree-x tree4) 6) (= (tree-y tree4) 16) (= (apples tree4) 3) (= (tree-x tree5) 11)
    (= (tree-y tree5) 5) (= (apples tree5) 5) (= (tree-x tree6) 22) (= (tree-y tree6) 14)
    (= (apples tree6) 3) (= (tree-x tree7) 14) (= (tree-y tree7) 11) (= (apples tree7) 6)
    (= (tree-x tree8) 21) (= (tree-y tree8) 3) (= (apples tree8) 2) (= (tree-x tree9) 27)
    (= (tree-y tree9) 20) (= (apples tree9) 4) (= (tree-x tree10) 16) (= (tree-y tree10) 26)
    (= (apples tree10) 13) (= (tree-x tree11) 4) (= (tree-y tree11) 3) (= (apples tree11) 11)
    (= (tree-x tree12) 12) (= (tree-y tree12) 15) (= (apples tree12) 8) (= (tree-x tree13) 3)
    (= (tree-y tree13) 9) (= (apples tree13) 1) (= (tree-x tree14) 15) (= (tree-y tree14) 8)
    (= (apples tree14) 18) (= (tree-x tree15) 20) (= (tree-y tree15) 27) (= (apples tree15) 12)
    (= (tree-x tree16) 8) (= (tree-y tree16) 28) (= (apples tree16) 2) (= (tree-x tree17) 6)
    (= (tree-y tree17) 27) (= (apples tree17) 7))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (apples tree12) 0)
    (<= (apples tree13) 0) (<= (apples tree14) 0) (<= (apples tree15) 0) (<= (apples tree16) 0)
    (<= (apples tree17) 0) (<= (load) 0))))
