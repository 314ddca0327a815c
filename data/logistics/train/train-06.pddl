; cities=3 locations=2 packages=2 airplanes=2
(define (problem logistics-train-06) (:domain logistics)
  (:objects
    package1 city1-1 truck1 city2 truck2 city1-2 city2-2 city3-2 package2 city3 plane2 city1 plane1
    city2-1 city3-1 truck3)
  (:init
    (city city1) (city city2) (city city3) (location city1-1) (location city1-2) (location city2-1)
    (location city2-2) (location city3-1) (location city3-2) (airport city1-1) (airport city2-1)
    (airport city3-1) (truck truck1) (truck truck2) (truck truck3) (airplane plane1)
    (airplane plane2) (package package1) (package package2) (in-city city1-1 city1)
    (in-city city1-2 city1) (in-city city2-1 city2) (in-city city2-2 city2) (in-city city3-1 city3)
    (in-city city3-2 city3) (at package1 city1-2) (at package2 city2-2) (at truck1 city1-2)
    (at truck2 city2-1) (at truck3 city3-2) (at plane1 city1-1) (at plane2 city1-1))
  (:goal (and
    (at package1 city3-1) (at package2 city1-1))))
