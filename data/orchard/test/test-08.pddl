; trees=17 side=76 apples=14
(define (problem orchard-test-08) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 tree12 tree13 tree14 tree15
    tree16 tree17 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 76) (= (load) 0) (= (capacity) 25) (= (tree-x tree1) 64)
    (= (tree-y tree1) 15) (= (apples tree1) 9) (= (tree-x tree2) 33) (= (tree-y tree2) 55)
    (= (apples tree2) 9) (= (tree-x tree3) 75) (= (tree-y tree3) 12) (= (apples tree3) 11)
    (= (tree-x tree4) 54) (= (tree-y tree4) 75) (= (apples tree4) 7) (= (tree-x tree5) 36)
    (= (tree-y tree5) 38) (= (apples tree5) 2) (= (tree-x tree6) 57) (= (tree-y tree6) 75)
    (= (apples tree6) 3) (= (tree-x tree7) 62) (= (tree-y tree7) 36) (= (apples tree7) 6)
    (= (tree-x tree8) 48) (= (tree-y tree8) 10) (= (apples tree8) 7) (= (tree-x tree9) 16)
    (= (tree-y tree9) 23) (= (apples tree9) 13) (= (tree-x tree10) 24) (= (tree-y tree10) 63)
    (= (apples tree10) 12) (= (tree-x tree11) 38) (= (tree-y tree11) 26) (= (apples tree11) 14)
    (= (tree-x tree12) 36) (= (tree-y tree12) 52) (= (apples tree12) 6) (= (tree-x tree13) 29)
    (= (tree-y tree13) 10) (= (apples tree13) 11) (= (tree-x tree14) 22) (= (tree-y tree14) 51)
    (= (apples tree14) 9) (= (tree-x tree15) 54) (= (tree-y tree15) 72) (= (apples tree15) 2)
    (= (tree-x tree16) 20) (= (tree-y tree16) 25) (= (apples tree16) 4) (= (tree-x tree17) 15)
    (= (tree-y tree17) 30) (= (apples tree17) 2))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (apples tree12) 0)
    (<= (apples tree13) 0) (<= (apples tree14) 0) (<= (apples tree15) 0) (<= (apples tree16) 0)
    (<= (apples tree17) 0) (<= (load) 0))))
