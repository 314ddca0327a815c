; cities=2 locations=2 packages=3 airplanes=2
(define (problem logistics-train-18) (:domain logistics)
  (:objects
    plane2 package3 city2-1 city2 truck2 city1-1 plane1 package2 package1 city1-2 city1 truck1
    city2-2)
  (:init
    (city city1) (city city2) (location city1-1) (location city1-2) (location city2-1)
    (location city2-2) (airport city1-1) (airport city2-1) (truck truck1) (truck truck2)
    (airplane plane1) (airplane plane2) (package package1) (package package2) (package package3)
    (in-city city1-1 city1) (in-city city1-2 city1) (in-city city2-1 city2) (in-city city2-2 city2)
    (at package1 city1-1) (at package2 city2-2) (at package3 city1-1) (at truck1 city1-1)
    (at truck2 city2-1) (at plane1 city1-1) (at plane2 city1-1))
  (:goal (and
    (at package1 city2-2) (at package2 city1-1) (at package3 city2-2))))
