; trees=9 side=27 apples=13
(define (problem orchard-rollout-02) (:domain orchard)
  (:objects
    tree1 tree2 tree3 tree4 tree5 tree6 tree7 tree8 tree9 - tree)
  (:init
    (= (x) 0) (= (y) 0) (= (side) 27) (= (load) 0) (= (capacity) 19) (= (tree-x tree1) 18)
    (= (tree-y tree1) 6) (= (apples tree1) 5) (= (tree-x tree2) 19) (= (tree-y tree2) 26)
    (= (apples tree2) 10) (= (tree-x tree3) 25) (= (tree-y tree3) 21) (= (apples tree3) 5)
    (= (tree-x tree4) 16) (= (tree-y tree4) 21) (= (apples tree4) 6) (= (tree-x tree5) 1)
    (= (tree-y tree5) 12) (= (apples tree5) 7) (= (tree-x tree6) 9) (= (tree-y tree6) 1)
    (= (apples tree6) 1) (= (tree-x tree7) 26) (= (tree-y tree7) 8) (= (apples tree7) 7)
    (= (tree-x tree8) 18) (= (tree-y tree8) 18) (= (apples tree8) 12) (= (tree-x tree9) 11)
    (= (tree-y tree9) 21) (= (apples tree9) 8))
  (:goal (and
    (<= (apples tree1) 0) (<= (apples tree2) 0) (<= (apples tree3) 0) (<= (apples tree4) 0)
    (<= (apples tree5) 0) (<= (apples tree6) 0) (<= (apples tree7) 0) (<= (apples tree8) 0)
    (<= (apples tree9) 0) (<= (load) 0))))
