; cities=2 locations=3 packages=5 airplanes=3
(define (problem logistics-test-03) (:domain logistics)
  (:objects
    truck2 package5 city2-2 plane2 plane3 package1 truck1 plane1 package3 package4 city1-3 city1-2
    package2 city1-1 city2-3 city2-1 city1 city2)
  (:init
    (city city1) (city city2) (location city1-1) (location city1-2) (location city1-3)
    (location city2-1) (location city2-2) (location city2-3) (airport city1-1) (airport city2-1)
    (truck truck1) (truck truck2) (airplane plane1) (airplane plane2) (airplane plane3)
    (package package1) (package package2) (package package3) (package package4) (package package5)
    (in-city city1-1 city1) (in-city city1-2 city1) (in-city city1-3 city1) (in-city city2-1 city2)
    (in-city city2-2 city2) (in-city city2-3 city2) (at package1 city2-3) (at package2 city2-3)
    (at package3 city1-1) (at package4 city1-1) (at package5 city1-2) (at truck1 city1-2)
    (at truck2 city2-1) (at plane1 city2-1) (at plane2 city1-1) (at plane3 city1-1))
  (:goal (and
    (at package1 city1-2) (at package2 city1-2) (at package3 city2-2) (at package4 city2-2)
    (at package5 city1-1))))
