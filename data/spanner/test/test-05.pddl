; locations=6 nuts=5 spare=9
(define (problem spanner-test-05) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 spanner3 spanner4 spanner5 spanner6 spanner7 spanner8 spanner9
    spanner10 spanner11 spanner12 spanner13 spanner14 - spanner nut1 nut2 nut3 nut4 nut5 - nut shed
    location1 location2 location3 location4 location5 location6 gate - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 location3)
    (link location3 location4) (link location4 location5) (link location5 location6)
    (link location6 gate) (at spanner1 location5) (at spanner2 location2) (at spanner3 location2)
    (at spanner4 location5) (at spanner5 location6) (at spanner6 location4) (at spanner7 location5)
    (at spanner8 location4) (at spanner9 location5) (at spanner10 location5)
    (at spanner11 location5) (at spanner12 location4) (at spanner13 location4)
    (at spanner14 location6) (useable spanner1) (useable spanner2) (useable spanner3)
    (useable spanner4) (useable spanner5) (useable spanner6) (useable spanner7) (useable spanner8)
    (useable spanner9) (useable spanner10) (useable spanner11) (useable spanner12)
    (useable spanner13) (useable spanner14) (at nut1 gate) (at nut2 gate) (at nut3 gate)
    (at nut4 gate) (at nut5 gate) (loose nut1) (loose nut2) (loose nut3) (loose nut4) (loose nut5))
  (:goal (and
    (tightened nut1) (tightened nut2) (tightened nut3) (tightened nut4) (tightened nut5))))
