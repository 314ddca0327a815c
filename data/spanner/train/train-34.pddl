; locations=11 nuts=2 spare=0
(define (problem spanner-train-34) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 - spanner nut1 nut2 - nut shed location1 location2 location3
    location4 location5 location6 location7 location8 location9 location10 location11 gate
    - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 location3)
    (link location3 location4) (link location4 location5) (link location5 location6)
    (link location6 location7) (link location7 location8) (link location8 location9)
    (link location9 location10) (link location10 location11) (link location11 gate)
    (at spanner1 location1) (at spanner2 location11) (useable spanner1) (useable spanner2)
    (at nut1 gate) (at nut2 gate) (loose nut1) (loose nut2))
  (:goal (and
    (tightened nut1) (tightened nut2))))
