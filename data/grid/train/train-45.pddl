; width=3 height=3 keys=2 locks=6 shapes=2
(define (problem grid-train-45) (:domain grid)
  (:objects
    c0-0 c0-1 c0-2 c1-0 c1-1 c1-2 c2-0 c2-1 c2-2 shape1 shape2 key1 key2)
  (:init
    (arm-empty) (at-robot c0-1) (conn c0-0 c0-1) (conn c0-0 c1-0) (conn c0-1 c0-0) (conn c0-1 c0-2)
    (conn c0-1 c1-1) (conn c0-2 c0-1) (conn c0-2 c1-2) (conn c1-0 c0-0) (conn c1-0 c1-1)
    (conn c1-0 c2-0) (conn c1-1 c0-1) (conn c1-1 c1-0) (conn c1-1 c1-2) (conn c1-1 c2-1)
    (conn c1-2 c0-2) (conn c1-2 c1-1) (conn c1-2 c2-2) (conn c2-0 c1-0) (conn c2-0 c2-1)
    (conn c2-1 c1-1) (conn c2-1 c2-0) (conn c2-1 c2-2) (conn c2-2 c1-2) (conn c2-2 c2-1)
    (place c0-0) (place c0-1) (place c0-2) (place c1-0) (place c1-1) (place c1-2) (place c2-0)
    (place c2-1) (place c2-2) (key key1) (key key2) (shape shape1) (shape shape2) (open c0-0)
    (open c0-1) (locked c0-2) (open c1-0) (locked c1-1) (locked c1-2) (locked c2-0) (locked c2-1)
    (locked c2-2) (lock-shape c0-2 shape2) (lock-shape c1-2 shape1) (lock-shape c2-2 shape2)
    (lock-shape c2-1 shape1) (lock-shape c2-0 shape2) (lock-shape c1-1 shape1)
    (key-shape key1 shape1) (key-shape key2 shape2) (at key1 c0-0) (at key2 c1-1))
  (:goal (and
    (at key1 c0-1) (at key2 c0-2))))
