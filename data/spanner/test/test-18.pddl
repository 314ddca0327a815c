; locations=11 nuts=10 spare=12
(define (problem spanner-test-18) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 spanner3 spanner4 spanner5 spanner6 spanner7 spanner8 spanner9
    spanner10 spanner11 spanner12 spanner13 spanner14 spanner15 spanner16 spanner17 spanner18
    spanner19 spanner20 spanner21 spanner22 - spanner nut1 nut2 nut3 nut4 nut5 nut6 nut7 nut8 nut9
    nut10 - nut shed location1 location2 location3 location4 location5 location6 location7 location8
    location9 location10 location11 gate - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 location3)
    (link location3 location4) (link location4 location5) (link location5 location6)
    (link location6 location7) (link location7 location8) (link location8 location9)
    (link location9 location10) (link location10 location11) (link location11 gate)
    (at spanner1 location5) (at spanner2 location9) (at spanner3 location11)
    (at spanner4 location11) (at spanner5 location10) (at spanner6 location1)
    (at spanner7 location3) (at spanner8 location4) (at spanner9 location7)
    (at spanner10 location10) (at spanner11 location1) (at spanner12 location3)
    (at spanner13 location3) (at spanner14 location6) (at spanner15 location9)
    (at spanner16 location1) (at spanner17 location5) (at spanner18 location1)
    (at spanner19 location11) (at spanner20 location8) (at spanner21 location2)
    (at spanner22 location5) (useable spanner1) (useable spanner2) (useable spanner3)
    (useable spanner4) (useable spanner5) (useable spanner6) (useable spanner7) (useable spanner8)
    (useable spanner9) (useable spanner10) (useable spanner11) (useable spanner12)
    (useable spanner13) (useable spanner14) (useable spanner15) (useable spanner16)
    (useable spanner17) (useable spanner18) (useable spanner19) (useable spanner20)
    (useable spanner21) (useable spanner22) (at nut1 gate) (at nut2 gate) (at nut3 gate)
    (at nut4 gate) (at nut5 gate) (at nut6 gate) (at nut7 gate) (at nut8 gate) (at nut9 gate)
    (at nut10 gate) (loose nut1) (loose nut2) (loose nut3) (loose nut4) (loose nut5) (loose nut6)
    (loose nut7) (loose nut8) (loose nut9) (loose nut10))
  (:goal (and
    (tightened nut1) (tightened nut2) (tightened nut3) (tightened nut4) (tightened nut5)
    (tightened nut6) (tightened nut7) (tightened nut8) (tightened nut9) (tightened nut10))))
