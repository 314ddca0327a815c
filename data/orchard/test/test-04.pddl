; trees=13 side=70 apples=21
(define (problem orchard-test-04) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 tree12 tree13 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 70) (= (load) 0) (= (capacity) 28) (= (tree-x tree1) 65)
    (= (tree-y tree1) 43) (= (apples tree1) 4) (= (tree-x tree2) 38) (= (tree-y tree2) 43)
    (= (apples tree2) 13) (= (tree-x tree3) 20) (= (tree-y tree3) 25) (= (apples tree3) 4)
    (= (tree-x tree4) 34) (= (tree-y tree4) 54) (= (apples tree4) 1) (= (tree-x tree5) 16)
    (= (tree-y tree5) 62) (= (apples tree5) 16) (= (tree-x tree6) 8) (= (tree-y tree6) 60)
    (= (apples tree6) 11) (= (tree-x tree7) 12) (= (tree-y tree7) 69) (= (apples tree7) 18)
    (= (tree-x tree8) 15) (= (tree-y tree8) 24) (= (apples tree8) 21) (= (tree-x tree9) 10)
    (= (tree-y tree9) 1) (= (apples tree9) 2) (= (tree-x tree10) 68) (= (tree-y tree10) 7)
    (= (apples tree10) 21) (= (tree-x tree11) 6) (= (tree-y tree11) 40) (= (apples tree11) 21)
    (= (tree-x tree12) 39) (= (tree-y tree12) 28) (= (apples tree12) 6) (= (tree-x tree13) 39)
    (= (tree-y tree13) 22) (= (apples tree13) 11))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (apples tree12) 0)
    (<= (apples tree13) 0) (<= (load) 0))))
