; cities=4 locations=3 packages=7 airplanes=3
(define (problem logistics-test-22) (:domain logistics)
  (:objects
    city4-3 package5 city4 city1-3 city1 city2-1 package3 truck3 city2 truck2 plane3 plane2 package1
    city4-2 city3 city1-1 city2-2 package2 package4 city4-1 city3-3 plane1 city3-2 truck1 package6
    truck4 package7 city2-3 city1-2 city3-1)
  (:init
    (city city1) (city city2) (city city3) (city city4) (location city1-1) (location city1-2)
    (location city1-3) (location city2-1) (location city2-2) (location city2-3) (location city3-1)
    (location city3-2) (location city3-3) (location city4-1) (location city4-2) (location city4-3)
    (airport city1-1) (airport city2-1) (airport city3-1) (airport city4-1) (truck truck1)
    (truck truck2) (truck truck3) (truck truck4) (airplane plane1) (airplane plane2)
    (airplane plane3) (package package1) (package package2) (package package3) (package package4)
    (package package5) (package package6) (package package7) (in-city city1-1 city1)
    (in-city city1-2 city1) (in-city city1-3 city1) (in-city city2-1 city2) (in-city city2-2 city2)
    (in-city city2-3 city2) (in-city city3-1 city3) (in-city city3-2 city3) (in-city city3-3 city3)
    (in-city city4-1 city4) (in-city city4-2 city4) (in-city city4-3 city4) (at package1 city2-3)
    (at package2 city1-3) (at package3 city2-3) (at package4 city2-2) (at package5 city1-3)
    (at package6 city1-3) (at package7 city2-1) (at truck1 city1-1) (at truck2 city2-1)
    (at truck3 city3-3) (at truck4 city4-3) (at plane1 city1-1) (at plane2 city2-1)
    (at plane3 city4-1))
  (:goal (and
    (at package1 city2-1) (at package3 city4-2) (at package4 city1-1) (at package5 city2-2)
    (at package6 city3-1) (at package7 city4-3))))
