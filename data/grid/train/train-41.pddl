; width=2 height=5 keys=2 locks=6 shapes=2
(define (problem grid-train-41) (:domain grid)
  (:objects
    c0-0 c0-1 c0-2 c0-3 c0-4 c1-0 c1-1 c1-2 c1-3 c1-4 shape1 shape2 key1 key2)
  (:init
    (arm-empty) (at-robot c1-3) (conn c0-0 c0-1) (conn c0-0 c1-0) (conn c0-1 c0-0) (conn c0-1 c0-2)
    (conn c0-1 c1-1) (conn c0-2 c0-1) (conn c0-2 c0-3) (conn c0-2 c1-2) (conn c0-3 c0-2)
    (conn c0-3 c0-4) (conn c0-3 c1-3) (conn c0-4 c0-3) (conn c0-4 c1-4) (conn c1-0 c0-0)
    (conn c1-0 c1-1) (conn c1-1 c0-1) (conn c1-1 c1-0) (conn c1-1 c1-2) (conn c1-2 c0-2)
    (conn c1-2 c1-1) (conn c1-2 c1-3) (conn c1-3 c0-3) (conn c1-3 c1-2) (conn c1-3 c1-4)
    (conn c1-4 c0-4) (conn c1-4 c1-3) (place c0-0) (place c0-1) (place c0-2) (place c0-3)
    (place c0-4) (place c1-0) (place c1-1) (place c1-2) (place c1-3) (place c1-4) (key key1)
    (key key2) (shape shape1) (shape shape2) (locked c0-0) (locked c0-1) (locked c0-2) (open c0-3)
    (open c0-4) (locked c1-0) (locked c1-1) (locked c1-2) (open c1-3) (open c1-4)
    (lock-shape c0-1 shape2) (lock-shape c0-0 shape1) (lock-shape c1-1 shape2)
    (lock-shape c1-0 shape1) (lock-shape c1-2 shape2) (lock-shape c0-2 shape2)
    (key-shape key1 shape1) (key-shape key2 shape2) (at key1 c1-3) (at key2 c1-3))
  (:goal (and
    (at key1 c1-1) (at key2 c1-2))))
