; width=4 height=4 keys=4 locks=3 shapes=3
(define (problem grid-test-02) (:domain grid)
  (:objects
    c0-0 c0-1 c0-2 c0-3 c1-0 c1-1 c1-2 c1-3 c2-0 c2-1 c2-2 c2-3 c3-0 c3-1 c3-2 c3-3 shape1 shape2
    shape3 key1 key2 key3 key4)
  (:init
    (arm-empty) (at-robot c3-0) (conn c0-0 c0-1) (conn c0-0 c1-0) (conn c0-1 c0-0) (conn c0-1 c0-2)
    (conn c0-1 c1-1) (conn c0-2 c0-1) (conn c0-2 c0-3) (conn c0-2 c1-2) (conn c0-3 c0-2)
    (conn c0-3 c1-3) (conn c1-0 c0-0) (conn c1-0 c1-1) (conn c1-0 c2-0) (conn c1-1 c0-1)
    (conn c1-1 c1-0) (conn c1-1 c1-2) (conn c1-1 c2-1) (conn c1-2 c0-2) (conn c1-2 c1-1)
    (conn c1-2 c1-3) (conn c1-2 c2-2) (conn c1-3 c0-3) (conn c1-3 c1-2) (conn c1-3 c2-3)
    (conn c2-0 c1-0) (conn c2-0 c2-1) (conn c2-0 c3-0) (conn c2-1 c1-1) (conn c2-1 c2-0)
    (conn c2-1 c2-2) (conn c2-1 c3-1) (conn c2-2 c1-2) (conn c2-2 c2-1) (conn c2-2 c2-3)
    (conn c2-2 c3-2) (conn c2-3 c1-3) (conn c2-3 c2-2) (conn c2-3 c3-3) (conn c3-0 c2-0)
    (conn c3-0 c3-1) (conn c3-1 c2-1) (conn c3-1 c3-0) (conn c3-1 c3-2) (conn c3-2 c2-2)
    (conn c3-2 c3-1) (conn c3-2 c3-3) (conn c3-3 c2-3) (conn c3-3 c3-2) (place c0-0) (place c0-1)
    (place c0-2) (place c0-3) (place c1-0) (place c1-1) (place c1-2) (place c1-3) (place c2-0)
    (place c2-1) (place c2-2) (place c2-3) (place c3-0) (place c3-1) (place c3-2) (place c3-3)
    (key key1) (key key2) (key key3) (key key4) (shape shape1) (shape shape2) (shape shape3)
    (locked c0-0) (open c0-1) (open c0-2) (open c0-3) (locked c1-0) (open c1-1) (open c1-2)
    (open c1-3) (open c2-0) (open c2-1) (open c2-2) (open c2-3) (open c3-0) (locked c3-1)
    (open c3-2) (open c3-3) (lock-shape c1-0 shape3) (lock-shape c3-1 shape3)
    (lock-shape c0-0 shape2) (key-shape key1 shape1) (key-shape key2 shape2) (key-shape key3 shape3)
    (key-shape key4 shape2) (at key1 c0-2) (at key2 c3-2) (at key3 c1-2) (at key4 c0-1))
  (:goal (and
    (at key1 c1-1) (at key2 c2-1))))
