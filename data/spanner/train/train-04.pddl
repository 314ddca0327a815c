; locations=2 nuts=1 spare=2
(define (problem spanner-train-04) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 spanner3 - spanner nut1 - nut shed location1 location2 gate
    - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 gate)
    (at spanner1 location1) (at spanner2 location1) (at spanner3 location2) (useable spanner1)
    (useable spanner2) (useable spanner3) (at nut1 gate) (loose nut1))
  (:goal (and
    (tightened nut1))))
