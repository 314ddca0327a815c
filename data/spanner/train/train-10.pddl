; locations=4 nuts=2 spare=0
(define (problem spanner-train-10) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 - spanner nut1 nut2 - nut shed location1 location2 location3
    location4 gate - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 location3)
    (link location3 location4) (link location4 gate) (at spanner1 location3) (at spanner2 location1)
    (useable spanner1) (useable spanner2) (at nut1 gate) (at nut2 gate) (loose nut1) (loose nut2))
  (:goal (and
    (tightened nut1) (tightened nut2))))
