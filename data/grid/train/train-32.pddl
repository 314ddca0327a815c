; width=3 height=4 keys=2 locks=7 shapes=2
(define (problem grid-train-32) (:domain grid)
  (:objects
    c0-0 c0-1 c0-2 c0-3 c1-0 c1-1 c1-2 c1-3 c2-0 c2-1 c2-2 c2-3 shape1 shape2 key1 key2)
  (:init
    (arm-empty) (at-robot c2-0) (conn c0-0 c0-1) (conn c0-0 c1-0) (conn c0-1 c0-0) (conn c0-1 c0-2)
    (conn c0-1 c1-1) (conn c0-2 c0-1) (conn c0-2 c0-3) (conn c0-2 c1-2) (conn c0-3 c0-2)
    (conn c0-3 c1-3) (conn c1-0 c0-0) (conn c1-0 c1-1) (conn c1-0 c2-0) (conn c1-1 c0-1)
    (conn c1-1 c1-0) (conn c1-1 c1-2) (conn c1-1 c2-1) (conn c1-2 c0-2) (conn c1-2 c1-1)
    (conn c1-2 c1-3) (conn c1-2 c2-2) (conn c1-3 c0-3) (conn c1-3 c1-2) (conn c1-3 c2-3)
    (conn c2-0 c1-0) (conn c2-0 c2-1) (conn c2-1 c1-1) (conn c2-1 c2-0) (conn c2-1 c2-2)
    (conn c2-2 c1-2) (conn c2-2 c2-1) (conn c2-2 c2-3) (conn c2-3 c1-3) (conn c2-3 c2-2)
    (place c0-0) (place c0-1) (place c0-2) (place c0-3) (place c1-0) (place c1-1) (place c1-2)
    (place c1-3) (place c2-0) (place c2-1) (place c2-2) (place c2-3) (key key1) (key key2)
    (shape shape1) (shape shape2) (locked c0-0) (locked c0-1) (locked c0-2) (open c0-3)
    (locked c1-0) (open c1-1) (locked c1-2) (open c1-3) (open c2-0) (open c2-1) (locked c2-2)
    (locked c2-3) (lock-shape c0-0 shape2) (lock-shape c0-1 shape2) (lock-shape c1-0 shape2)
    (lock-shape c0-2 shape1) (lock-shape c1-2 shape2) (lock-shape c2-2 shape2)
    (lock-shape c2-3 shape1) (key-shape key1 shape1) (key-shape key2 shape2) (at key1 c2-2)
    (at key2 c2-0))
  (:goal (and
    (at key1 c0-2) (at key2 c0-1))))
