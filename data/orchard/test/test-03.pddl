; trees=12 side=53 apples=17
(define (problem orchard-test-03) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 tree10 tree11 tree12 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 53) (= (load) 0) (= (capacity) 18) (= (tree-x tree1) 16)
    (= (tree-y tree1) 27) (= (apples tree1) 16) (= (tree-x tree2) 51) (= (tree-y tree2) 18)
    (= (apples tree2) 1) (= (tree-x tree3) 50) (= (tree-y tree3) 52) (= (apples tree3) 8)
    (= (tree-x tree4) 22) (= (tree-y tree4) 36) (= (apples tree4) 17) (= (tree-x tree5) 38)
    (= (tree-y tree5) 19) (= (apples tree5) 14) (= (tree-x tree6) 26) (= (tree-y tree6) 28)
    (= (apples tree6) 13) (= (tree-x tree7) 4) (= (tree-y tree7) 37) (= (apples tree7) 14)
    (= (tree-x tree8) 40) (= (tree-y tree8) 53) (= (apples tree8) 12) (= (tree-x tree9) 16)
    (= (tree-y tree9) 41) (= (apples tree9) 10) (= (tree-x tree10) 52) (= (tree-y tree10) 11)
    (= (apples tree10) 13) (= (tree-x tree11) 50) (= (tree-y tree11) 7) (= (apples tree11) 11)
    (= (tree-x tree12) 52) (= (tree-y tree12) 12) (= (apples tree12) 9))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (apples tree10) 0) (<= (apples tree11) 0) (<= (apples tree12) 0)
    (<= (load) 0))))
