; width=4 height=4 keys=7 locks=2 shapes=3
(define (problem grid-test-07) (:domain grid)
  (:objects
    c0-0 c0-1 c0-2 c0-3 c1-0 c1-1 c1-2 c1-3 c2-0 c2-1 c2-2 c2-3 c3-0 c3-1 c3-2 c3-3 shape1 shape2
    shape3 key1 key2 key3 key4 key5 key6 key7)
  (:init
    (arm-empty) (at-robot c0-0) (conn c0-0 c0-1) (conn c0-0 c1-0) (conn c0-1 c0-0) (conn c0-1 c0-2)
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
    (key key1) (key key2) (key key3) (key key4) (key key5) (key key6) (key key7) (shape shape1)
    (shape shape2) (shape shape3) (open c0-0) (open c0-1) (open c0-2) (open c0-3) (open c1-0)
    (open c1-1) (open c1-2) (open c1-3) (open c2-0) (open c2-1) (open c2-2) (locked c2-3)
    (open c3-0) (open c3-1) (open c3-2) (locked c3-3) (lock-shape c3-3 shape3)
    (lock-shape c2-3 shape2) (key-shape key1 shape1) (key-shape key2 shape2) (key-shape key3 shape3)
    (key-shape key4 shape3) (key-shape key5 shape2) (key-shape key6 shape1) (key-shape key7 shape3)
    (at key1 c0-3) (at key2 c0-0) (at key3 c2-3) (at key4 c2-0) (at key5 c1-2) (at key6 c2-2)
    (at key7 c1-2))
  (:goal (and
    (at key1 c3-3) (at key2 c3-1) (at key4 c1-2) (at key5 c2-0) (at key6 c0-3) (at key7 c1-0))))
