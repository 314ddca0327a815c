; locations=18 nuts=5 spare=10
(define (problem spanner-test-34) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 spanner3 spanner4 spanner5 spanner6 spanner7 spanner8 spanner9
    spanner10 spanner11 spanner12 spanner13 spanner14 spanner15 - spanner nut1 nut2 nut3 nut4 nut5
    - nut shed location1 location2 location3 location4 location5 location6 location7 location8
    location9 location10 location11 location12 location13 location14 location15 location16
    location17 location18 gate - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 location3)
    (link location3 location4) (link location4 location5) (link location5 location6)
    (link location6 location7) (link location7 location8) (link location8 location9)
    (link location9 location10) (link location10 location11) (link location11 location12)
    (link location12 location13) (link location13 location14) (link location14 location15)
    (link location15 location16) (link location16 location17) (link location17 location18)
    (link location18 gate) (at spanner1 location11) (at spanner2 location16)
    (at spanner3 location14) (at spanner4 location11) (at spanner5 location14)
    (at spanner6 location9) (at spanner7 location16) (at spanner8 location1)
    (at spanner9 location10) (at spanner10 location8) (at spanner11 location1)
    (at spanner12 location5) (at spanner13 location5) (at spanner14 location10)
    (at spanner15 location5) (useable spanner1) (useable spanner2) (useable spanner3)
    (useable spanner4) (useable spanner5) (useable spanner6) (useable spanner7) (useable spanner8)
    (useable spanner9) (useable spanner10) (useable spanner11) (useable spanner12)
    (useable spanner13) (useable spanner14) (useable spanner15) (at nut1 gate) (at nut2 gate)
    (at nut3 gate) (at nut4 gate) (at nut5 gate) (loose nut1) (loose nut2) (loose nut3) (loose nut4)
    (loose nut5))
  (:goal (and
    (tightened nut1) (tightened nut2) (tightened nut3) (tightened nut4) (tightened nut5))))
