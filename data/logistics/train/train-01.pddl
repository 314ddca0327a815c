; cities=1 locations=2 packages=2 airplanes=1
(define (problem logistics-train-01) (:domain logistics)
  (:objects
    city1 package2 plane1 truck1 package1 city1-1 city1-2)
  (:init
    (city city1) (location city1-1) (location city1-2) (airport city1-1) (truck truck1)
    (airplane plane1) (package package1) (package package2) (in-city city1-1 city1)
    (in-city city1-2 city1) (at package1 city1-2) (at package2 city1-1) (at truck1 city1-1)
    (at plane1 city1-1))
  (:goal (and
    (at package1 city1-1) (at package2 city1-2))))
