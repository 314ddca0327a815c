; trees=19 side=65 apples=25
(define (problem orchard-test-06) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 tree12 tree13 tree14 tree15
    tree16 tree17 tree18 tree19 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 65) (= (load) 0) (= (capacity) 42) (= (tree-x tree1) 63)
    (= (tree-y tree1) 20) (= (apples tree1) 16) (= (tree-x tree2) 1) (= (tree-y tree2) 29)
    (= (apples tree2) 12) (= (tree-x tree3) 60) (= (tree-y tree3) 33) (= (apples tree3) 19)
    (= (tree-x tree4) 38) (= (tree-y tree4) 17) (= (apples tree4) 14) (= (tree-x tree5) 20)
    (= (tree-y tree5) 58) (= (apples tree5) 5) (= (tree-x tree6) 9) (= (tree-y tree6) 42)
    (= (apples tree6) 7) (= (tree-x tree7) 5) (= (tree-y tree7) 39) (= (apples tree7) 16)
    (= (tree-x tree8) 10) (= (tree-y tree8) 62) (= (apples tree8) 15) (= (tree-x tree9) 20)
    (= (tree-y tree9) 46) (= (apples tree9) 2) (= (tree-x tree10) 13) (= (tree-y tree10) 43)
    (= (apples tree10) 10) (= (tree-x tree11) 10) (= (tree-y tree11) 61) (= (apples tree11) 14)
    (= (tree-x tree12) 38) (= (tree-y tree12) 65) (= (apples tree12) 17) (= (tree-x tree13) 63)
    (= (tree-y tree13) 56) (= (apples tree13) 19) (= (tree-x tree14) 48) (= (tree-y tree14) 49)
    (= (apples tree14) 7) (= (tree-x tree15) 5) (= (tree-y tree15) 30) (= (apples tree15) 9)
    (= (tree-x tree16) 48) (= (tree-y tree16) 52) (= (apples tree16) 18) (= (tree-x tree17) 9)
    (= (tree-y tree17) 22) (= (apples tree17) 5) (= (tree-x tree18) 27) (= (tree-y tree18) 43)
    (= (apples tree18) 19) (= (tree-x tree19) 24) (= (tree-y tree19) 11) (= (apples tree19) 4))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (apples tree12) 0)
    (<= (apples tree13) 0) (<= (apples tree14) 0) (<= (apples tree15) 0) (<= (apples tree16) 0)
    (<= (apples tree17) 0) (<= (apples tree18) 0) (<= (apples tree19) 0) (<= (load) 0))))
