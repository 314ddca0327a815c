; width=2 height=3 keys=3 locks=4 shapes=3
(define (problem grid-train-48) (:domain grid)
  (:objects
    c0-0 c0-1 c0-2 c1-0 c1-1 c1-2 shape1 shape2 shape3 key1 key2 key3)
  (:init
    (arm-empty) (at-robot c0-2) (conn c0-0 c0-1) (conn c0-0 c1-0) (conn c0-1 c0-0) (conn c0-1 c0-2)
    (conn c0-1 c1-1) (conn c0-2 c0-1) (conn c0-2 c1-2) (conn c1-0 c0-0) (conn c1-0 c1-1)
    (conn c1-1 c0-1) (conn c1-1 c1-0) (conn c1-1 c1-2) (conn c1-2 c0-2) (conn c1-2 c1-1)
    (place c0-0) (place c0-1) (place c0-2) (place c1-0) (place c1-1) (place c1-2) (key key1)
    (key key2) (key key3) (shape shape1) (shape shape2) (shape shape3) (locked c0-0) (locked c0-1)
    (open c0-2) (locked c1-0) (locked c1-1) (open c1-2) (lock-shape c0-1 shape2)
    (lock-shape c0-0 shape2) (lock-shape c1-0 shape2) (lock-shape c1-1 shape1)
    (key-shape key1 shape1) (key-shape key2 shape2) (key-shape key3 shape3) (at key1 c1-0)
    (at key2 c1-2) (at key3 c1-1))
  (:goal (and
    (at key1 c0-0) (at key2 c1-0) (at key3 c1-2))))
