; locations=7 nuts=3 spare=1
(define (problem spanner-train-16) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 spanner3 spanner4 - spanner nut1 nut2 nut3 - nut shed location1
    location2 location3 location4 location5 location6 location7 gate - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 location3)
    (link location3 location4) (link location4 location5) (link location5 location6)
    (link location6 location7) (link location7 gate) (at spanner1 location4) (at spanner2 location1)
    (at spanner3 location1) (at spanner4 location5) (useable spanner1) (useable spanner2)
    (useable spanner3) (useable spanner4) (at nut1 gate) (at nut2 gate) (at nut3 gate) (loose nut1)
    (loose nut2) (loose nut3))
  (:goal (and
    (tightened nut1) (tightened nut2) (tightened nut3))))
