; locations=7 nuts=10 spare=0
(define (problem spanner-test-07) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 spanner3 spanner4 spanner5 spanner6 spanner7 spanner8 spanner9
    spanner10 - spanner nut1 nut2 nut3 nut4 nut5 nut6 nut7 nut8 nut9 nut10 - nut shed location1
    location2 location3 location4 location5 location6 location7 gate - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 location3)
    (link location3 location4) (link location4 location5) (link location5 location6)
    (link location6 location7) (link location7 gate) (at spanner1 location7) (at spanner2 location1)
    (at spanner3 location4) (at spanner4 location6) (at spanner5 location7) (at spanner6 location2)
    (at spanner7 location7) (at spanner8 location2) (at spanner9 location3) (at spanner10 location7)
    (useable spanner1) (useable spanner2) (useable spanner3) (useable spanner4) (useable spanner5)
    (useable spanner6) (useable spanner7) (useable spanner8) (useable spanner9) (useable spanner10)
    (at nut1 gate) (at nut2 gate) (at nut3 gate) (at nut4 gate) (at nut5 gate) (at nut6 gate)
    (at nut7 gate) (at nut8 gate) (at nut9 gate) (at nut10 gate) (loose nut1) (loose nut2)
    (loose nut3) (loose nut4) (loose nut5) (loose nut6) (loose nut7) (loose nut8) (loose nut9)
    (loose nut10))
  (:goal (and
    (tightened nut1) (tightened nut2) (tightened nut3) (tightened nut4) (tightened nut5)
    (tightened nut6) (tightened nut7) (tightened nut8) (tightened nut9) (tightened nut10))))
