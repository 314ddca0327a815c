; cities=3 locations=3 packages=4 airplanes=2
(define (problem logistics-test-14) (:domain logistics)
  (:objects
    city3-2 truck2 city3 package3 city2-1 plane1 city1 city3-3 city2-3 city3-1 city1-3 package2
    truck1 city2 package1 city2-2 truck3 city1-2 plane2 package4 city1-1)
  (:init
    (city city1) (city city2) (city city3) (location city1-1) (location city1-2) (location city1-3)
    (location city2-1) (location city2-2) (location city2-3) (location city3-1) (location city3-2)
    (location city3-3) (airport city1-1) (airport city2-1) (airport city3-1) (truck truck1)
    (truck truck2) (truck truck3) (airplane plane1) (airplane plane2) (package package1)
    (package package2) (package package3) (package package4) (in-city city1-1 city1)
    (in-city city1-2 city1) (in-city city1-3 city1) (in-city city2-1 city2) (in-city city2-2 city2)
    (in-city city2-3 city2) (in-city city3-1 city3) (in-city city3-2 city3) (in-city city3-3 city3)
    (at package1 city3-2) (at package2 city3-3) (at package3 city3-2) (at package4 city1-3)
    (at truck1 city1-1) (at truck2 city2-3) (at truck3 city3-2) (at plane1 city3-1)
    (at plane2 city2-1))
  (:goal (and
    (at package1 city1-2) (at package2 city2-2) (at package3 city3-3) (at package4 city3-2))))
