; locations=2 nuts=2 spare=2
(define (problem spanner-train-05) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 spanner3 spanner4 - spanner nut1 nut2 - nut shed location1 location2
    gate - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 gate)
    (at spanner1 location2) (at spanner2 location1) (at spanner3 location2) (at spanner4 location1)
    (useable spanner1) (useable spanner2) (useable spanner3) (useable spanner4) (at nut1 gate)
    (at nut2 gate) (loose nut1) (loose nut2))
  (:goal (and
    (tightened nut1) (tightened nut2))))
