; locations=5 nuts=2 spare=2
(define (problem spanner-train-13) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 spanner3 spanner4 - spanner nut1 nut2 - nut shed location1 location2
    location3 location4 location5 gate - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 location3)
    (link location3 location4) (link location4 location5) (link location5 gate)
    (at spanner1 location4) (at spanner2 location4) (at spanner3 location2) (at spanner4 location2)
    (useable spanner1) (useable spanner2) (useable spanner3) (useable spanner4) (at nut1 gate)
    (at nut2 gate) (loose nut1) (loose nut2))
  (:goal (and
    (tightened nut1) (tightened nut2))))
