; locations=14 nuts=8 spare=0
(define (problem spanner-rollout-03) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 spanner3 spanner4 spanner5 spanner6 spanner7 spanner8 - spanner nut1
    nut2 nut3 nut4 nut5 nut6 nut7 nut8 - nut shed location1 location2 location3 location4 location5
    location6 location7 location8 location9 location10 location11 location12 location13 location14
    gate - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 location3)
    (link location3 location4) (link location4 location5) (link location5 location6)
    (link location6 location7) (link location7 location8) (link location8 location9)
    (link location9 location10) (link location10 location11) (link location11 location12)
    (link location12 location13) (link location13 location14) (link location14 gate)
    (at spanner1 location5) (at spanner2 location5) (at spanner3 location10) (at spanner4 location1)
    (at spanner5 location8) (at spanner6 location12) (at spanner7 location6) (at spanner8 location5)
    (useable spanner1) (useable spanner2) (useable spanner3) (useable spanner4) (useable spanner5)
    (useable spanner6) (useable spanner7) (useable spanner8) (at nut1 gate) (at nut2 gate)
    (at nut3 gate) (at nut4 gate) (at nut5 gate) (at nut6 gate) (at nut7 gate) (at nut8 gate)
    (loose nut1) (loose nut2) (loose nut3) (loose nut4) (loose nut5) (loose nut6) (loose nut7)
    (loose nut8))
  (:goal (and
    (tightened nut1) (tightened nut2) (tightened nut3) (tightened nut4) (tightened nut5)
    (tightened nut6) (tightened nut7) (tightened nut8))))
