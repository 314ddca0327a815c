; width=1 height=7 keys=3 locks=4 shapes=2
(define (problem grid-train-44) (:domain grid)
  (:objects
    c0-0 c0-1 c0-2 c0-3 c0-4 c0-5 c0-6 shape1 shape2 key1 key2 key3)
  (:init
    (arm-empty) (at-robot c0-4) (conn c0-0 c0-1) (conn c0-1 c0-0) (conn c0-1 c0-2) (conn c0-2 c0-1)
    (conn c0-2 c0-3) (conn c0-3 c0-2) (conn c0-3 c0-4) (conn c0-4 c0-3) (conn c0-4 c0-5)
    (conn c0-5 c0-4) (conn c0-5 c0-6) (conn c0-6 c0-5) (place c0-0) (place c0-1) (place c0-2)
    (place c0-3) (place c0-4) (place c0-5) (place c0-6) (key key1) (key key2) (key key3)
    (shape shape1) (shape shape2) (locked c0-0) (locked c0-1) (locked c0-2) (locked c0-3)
    (open c0-4) (open c0-5) (open c0-6) (lock-shape c0-3 shape1) (lock-shape c0-2 shape1)
    (lock-shape c0-1 shape1) (lock-shape c0-0 shape2) (key-shape key1 shape1)
    (key-shape key2 shape2) (key-shape key3 shape2) (at key1 c0-4) (at key2 c0-2) (at key3 c0-5))
  (:goal (and
    (at key1 c0-2) (at key2 c0-0) (at key3 c0-2))))
