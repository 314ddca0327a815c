; locations=16 nuts=10 spare=11
(define (problem spanner-test-29) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 spanner3 spanner4 spanner5 spanner6 spanner7 spanner8 spanner9
    spanner10 spanner11 spanner12 spanner13 spanner14 spanner15 spanner16 spanner17 spanner18
    spanner19 spanner20 spanner21 - spanner nut1 nut2 nut3 nut4 nut5 nut6 nut7 nut8 nut9 nut10 - nut
    shed location1 location2 location3 location4 location5 location6 location7 location8 location9
    location10 location11 location12 location13 location14 location15 location16 gate - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 location3)
    (link location3 location4) (link location4 location5) (link location5 location6)
    (link location6 location7) (link location7 location8) (link location8 location9)
    (link location9 location10) (link location10 location11) (link location11 location12)
    (link location12 location13) (link location13 location14) (link location14 location15)
    (link location15 location16) (link location16 gate) (at spanner1 location11)
    (at spanner2 location3) (at spanner3 location16) (at spanner4 location10)
    (at spanner5 location15) (at spanner6 location2) (at spanner7 location14)
    (at spanner8 location16) (at spanner9 location16) (at spanner10 location12)
    (at spanner11 location6) (at spanner12 location12) (at spanner13 location16)
    (at spanner14 location16) (at spanner15 location5) (at spanner16 location5)
    (at spanner17 location5) (at spanner18 location10) (at spanner19 location1)
    (at spanner20 location11) (at spanner21 location7) (useable spanner1) (useable spanner2)
    (useable spanner3) (useable spanner4) (useable spanner5) (useable spanner6) (useable spanner7)
    (useable spanner8) (useable spanner9) (useable spanner10) (useable spanner11)
    (useable spanner12) (useable spanner13) (useable spanner14) (useable spanner15)
    (useable spanner16) (useable spanner17) (useable spanner18) (useable spanner19)
    (useable spanner20) (useable spanner21) (at nut1 gate) (at nut2 gate) (at nut3 gate)
    (at nut4 gate) (at nut5 gate) (at nut6 gate) (at nut7 gate) (at nut8 gate) (at nut9 gate)
    (at nut10 gate) (loose nut1) (loose nut2) (loose nut3) (loose nut4) (loose nut5) (loose nut6)
    (loose nut7) (loose nut8) (loose nut9) (loose nut10))
  (:goal (and
    (tightened nut1) (tightened nut2) (tightened nut3) (tightened nut4) (tightened nut5)
    (tightened nut6) (tightened nut7) (tightened nut8) (tightened nut9) (tightened nut10))))
