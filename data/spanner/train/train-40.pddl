; locations=20 nuts=4 spare=0
(define (problem spanner-train-40) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 spanner3 spanner4 - spanner nut1 nut2 nut3 nut4 - nut shed location1
    location2 location3 location4 location5 location6 location7 location8 location9 location10
    location11 location12 location13 location14 location15 location16 location17 location18
    location19 location20 gate - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 location3)
    (link location3 location4) (link location4 location5) (link location5 location6)
    (link location6 location7) (link location7 location8) (link location8 location9)
    (link location9 location10) (link location10 location11) (link location11 location12)
    (link location12 location13) (link location13 location14) (link location14 location15)
    (link location15 location16) (link location16 location17) (link location17 location18)
    (link location18 location19) (link location19 location20) (link location20 gate)
    (at spanner1 location11) (at spanner2 location14) (at spanner3 location18)
    (at spanner4 location4) (useable spanner1) (useable spanner2) (useable spanner3)
    (useable spanner4) (at nut1 gate) (at nut2 gate) (at nut3 gate) (at nut4 gate) (loose nut1)
    (loose nut2) (loose nut3) (loose nut4))
  (:goal (and
    (tightened nut1) (tightened nut2) (tightened nut3) (tightened nut4))))
