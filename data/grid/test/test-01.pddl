; width=4 height=4 keys=2 locks=2 shapes=1
(define (problem grid-test-01) (:domain grid)
  (:objects
    c0-0 c0-1 c0-2 c0-3 c1-0 c1-1 c1-2 c1-3 c2-0 c2-1 c2-2 c2-3 c3-0 c3-1 c3-2 c3-3 shape1 key1 key2)
  (:init
    (arm-empty) (at-robot c1-2) (conn c0-0 c0-1) (conn c0-0 c1-0) (conn c0-1 c0-0) (conn c0-1 c0-2)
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
    (key key1) (key key2) (shape shape1) (open c0-0) (open c0-1) (open c0-2) (open c0-3) (open c1-0)
    (open c1-1) (open c1-2) (open c1-3) (open c2-0) (open c2-1) (open c2-2) (open c2-3)
    (locked c3-0) (locked c3-1) (open c3-2) (open c3-3) (lock-shape c3-1 shape1)
    (lock-shape c3-0 shape1) (key-shape key1 shape1) (key-shape key2 shape1) (at key1 c0-2)
    (at key2 c3-0))
  (:goal (and
    (at key2 c2-1))))
