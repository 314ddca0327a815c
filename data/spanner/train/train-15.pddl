; locations=6 nuts=1 spare=0
(define (problem spanner-train-15) (:domain spanner)
  (:objects
    bob - man spanner1 - spanner nut1 - nut shed location1 location2 location3 location4 location5
    location6 gate - location)
  (:init
    (at bob shed) (link shed location1) (link location1 location2) (link location2 location3)
    (link location3 location4) (link location4 location5) (link location5 location6)
    (link location6 gate) (at spanner1 location4) (useable spanner1) (at nut1 gate) (loose nut1))
  (:goal (and
    (tightened nut1))))
