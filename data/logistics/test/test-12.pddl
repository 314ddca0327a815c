; cities=3 locations=2 packages=9 airplanes=3
(define (problem logistics-test-12) (:domain logistics)
  (:objects
    city3-2 truck1 package4 package5 package8 city1-1 plane3 package3 package9 plane2 truck2 truck3
    city2-1 city1-2 city3-1 city2 city1 city3 package2 package1 plane1 package7 city2-2 package6)
  (:init
    (city city1) (city city2) (city city3) (location city1-1) (location city1-2) (location city2-1)
    (location city2-2) (location city3-1) (location city3-2) (airport city1-1) (airport city2-1)
    (airport city3-1) (truck truck1) (truck truck2) (truck truck3) (airplane plane1)
    (airplane plane2) (airplane plane3) (package package1) (package package2) (package package3)
    (package package4) (package package5) (package package6) (package package7) (package package8)
    (package package9) (in-city city1-1 city1) (in-city city1-2 city1) (in-city city2-1 city2)
    (in-city city2-2 city2) (in-city city3-1 city3) (in-city city3-2 city3) (at package1 city3-2)
    (at package2 city2-1) (at package3 city3-2) (at package4 city1-2) (at package5 city2-2)
    (at package6 city1-1) (at package7 city1-1) (at package8 city2-2) (at package9 city1-1)
    (at truck1 city1-2) (at truck2 city2-1) (at truck3 city3-2) (at plane1 city3-1)
    (at plane2 city1-1) (at plane3 city2-1))
  (:goal (and
    (at package1 city2-2) (at package2 city3-2) (at package3 city1-1) (at package4 city2-1)
    (at package5 city1-1) (at package6 city3-1) (at package7 city2-2) (at package8 city1-2)
    (at package9 city3-2))))
