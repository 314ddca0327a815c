; locations=1 nuts=2 spare=0
(define (problem spanner-train-02) (:domain spanner)
  (:objects
    bob - man spanner1 spanner2 - spanner nut1 nut2 - nut shed location1 gate - location)
  (:init
    (at bob shed) (link shed location1) (link location1 gate) (at spanner1 location1)
    (at spanner2 location1) (useable spanner1) (useable spanner2) (at nut1 gate) (at nut2 gate)
    (loose nut1) (loose nut2))
  (:goal (and
    (tightened nut1) (tightened nut2))))
