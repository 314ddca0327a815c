; trees=15 side=59 apples=11
(define (problem orchard-test-04) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 tree12 tree13 tree14 tree15
    - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 59) (= (load) 0) (= (capacity) 22) (= (tree-x tree1) 15)
    (= (tree-y tree1) 33) (= (apples tree1) 6) (= (tree-x tree2) 8) (= (tree-y tree2) 19)
    (= (apples tree2) 6) (= (tree-x tree3) 25) (= (tree-y tree3) 52) (= (apples tree3) 3)
    (= (tree-x tree4) 53) (= (tree-y tree4) 51) (= (apples tree4) 4) (= (tree-x tree5) 50)
    (= (tree-y tree5) 48) (= (apples tree5) 2) (= (tree-x tree6) 58) (= (tree-y tree6) 17)
    (= (apples tree6) 7) (= (tree-x tree7) 49) (= (tree-y tree7) 2) (= (apples tree7) 2)
    (= (tree-x tree8) 31) (= (tree-y tree8) 32) (= (apples tree8) 1) (= (tree-x tree9) 30)
    (= (tree-y tree9) 21) (= (apples tree9) 2) (= (tree-x tree10) 35) (= (tree-y tree10) 35)
    (= (apples tree10) 2) (= (tree-x tree11) 39) (= (tree-y tree11) 36) (= (apples tree11) 3)
    (= (tree-x tree12) 42) (= (tree-y tree12) 48) (= (apples tree12) 2) (= (tree-x tree13) 1)
    (= (tree-y tree13) 3) (= (apples tree13) 9) (= (tree-x tree14) 55) (= (tree-y tree14) 4)
    (= (apples tree14) 11) (= (tree-x tree15) 3) (= (tree-y tree15) 54) (= (apples tree15) 5))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (apples tree12) 0)
    (<= (apples tree13) 0) (<= (apples tree14) 0) (<= (apples tree15) 0) (<= (load) 0))))
