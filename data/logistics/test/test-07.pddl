; cities=2 locations=3 packages=3 airplanes=2
(define (problem logistics-test-07) (:domain logistics)
  (:objects
    city2 package2 truck2 plane1 city2-3 city2-1 city2-2 city1 plane2 truck1 package3 package1
    city1-2 city1-3 city1-1)
  (:init
    (city city1) (city city2) (location city1-1) (location city1-2) (location city1-3)
    (location city2-1) (location city2-2) (location city2-3) (airport city1-1) (airport city2-1)
    (truck truck1) (truck truck2) (airplane plane1) (airplane plane2) (package package1)
    (package package2) (package package3) (in-city city1-1 city1) (in-city city1-2 city1)
    (in-city city1-3 city1) (in-city city2-1 city2) (in-city city2-2 city2) (in-city city2-3 city2)
    (at package1 city2-2) (at package2 city1-1) (at package3 city1-3) (at truck1 city1-2)
    (at truck2 city2-1) (at plane1 city2-1) (at plane2 city1-1))
  (:goal (and
    (at package1 city1-2) (at package2 city1-3) (at package3 city2-1))))
