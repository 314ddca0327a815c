; locations=9 nuts=3 spare=2
(define (problem spanner-train-22) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 spanner3 spanner4 spanner5 - spanner nut1 nut2 nut3 - nut shed
    location1 location2 location3 location4 location5 location6 location7 location8 location9 gate
    - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 location3)
    (link location3 location4) (link location4 location5) (link location5 location6)
    (link location6 location7) (link location7 location8) (link location8 location9)
    (link location9 gate) (at spanner1 location6) (at spanner2 location2) (at spanner3 location5)
    (at spanner4 location2) (at spanner5 location1) (useable spanner1) (useable spanner2)
    (useable spanner3) (useable spanner4) (useable spanner5) (at nut1 gate) (at nut2 gate)
    (at nut3 gate) (loose nut1) (loose nut2) (loose nut3))
  (:goal (and
    (tightened nut1) (tightened nut2) (tightened nut3))))
