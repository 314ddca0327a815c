; locations=10 nuts=9 spare=3
(define (problem spanner-test-14) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 spanner3 spanner4 spanner5 spanner6 spanner7 spanner8 spanner9
    spanner10 spanner11 spanner12 - spanner nut1 nut2 nut3 nut4 nut5 nut6 nut7 nut8 nut9 - nut shed
    location1 location2 location3 location4 location5 location6 location7 location8 location9
    location10 gate - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 location3)
    (link location3 location4) (link location4 location5) (link location5 location6)
    (link location6 location7) (link location7 location8) (link location8 location9)
    (link location9 location10) (link location10 gate) (at spanner1 location5)
    (at spanner2 location8) (at spanner3 location6) (at spanner4 location9) (at spanner5 location1)
    (at spanner6 location7) (at spanner7 location10) (at spanner8 location10)
    (at spanner9 location8) (at spanner10 location1) (at spanner11 location1)
    (at spanner12 location5) (useable spanner1) (useable spanner2) (useable spanner3)
    (useable spanner4) (useable spanner5) (useable spanner6) (useable spanner7) (useable spanner8)
    (useable spanner9) (useable spanner10) (useable spanner11) (useable spanner12) (at nut1 gate)
    (at nut2 gate) (at nut3 gate) (at nut4 gate) (at nut5 gate) (at nut6 gate) (at nut7 gate)
    (at nut8 gate) (at nut9 gate) (loose nut1) (loose nut2) (loose nut3) (loose nut4) (loose nut5)
    (loose nut6) (loose nut7) (loose nut8) (loose nut9))
  (:goal (and
    (tightened nut1) (tightened nut2) (tightened nut3) (tightened nut4) (tightened nut5)
    (tightened nut6) (tightened nut7) (tightened nut8) (tightened nut9))))
