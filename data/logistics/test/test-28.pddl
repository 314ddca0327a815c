; cities=4 locations=2 packages=8 airplanes=2
(define (problem logistics-test-28) (:domain logistics)
  (:objects
    city3 plane1 city4-2 city2-2 city4 city1 city3-2 city3-1 truck4 package6 truck1 city2-1 package2
    package8 city2 city1-2 city4-1 package1 truck3 truck2 package3 package4 package7 plane2 city1-1
    package5)
  (:init
    (city city1) (city city2) (city city3) (city city4) (location city1-1) (location city1-2)
    (location city2-1) (location city2-2) (location city3-1) (location city3-2) (location city4-1)
    (location city4-2) (airport city1-1) (airport city2-1) (airport city3-1) (airport city4-1)
    (truck truck1) (truck truck2) (truck truck3) (truck truck4) (airplane plane1) (airplane plane2)
    (package package1) (package package2) (package package3) (package package4) (package package5)
    (package package6) (package package7) (package package8) (in-city city1-1 city1)
    (in-city city1-2 city1) (in-city city2-1 city2) (in-city city2-2 city2) (in-city city3-1 city3)
    (in-city city3-2 city3) (in-city city4-1 city4) (in-city city4-2 city4) (at package1 city2-1)
    (at package2 city1-2) (at package3 city2-1) (at package4 city3-2) (at package5 city2-2)
    (at package6 city1-2) (at package7 city1-2) (at package8 city1-2) (at truck1 city1-1)
    (at truck2 city2-1) (at truck3 city3-2) (at truck4 city4-2) (at plane1 city1-1)
    (at plane2 city3-1))
  (:goal (and
    (at package1 city3-2) (at package2 city1-1) (at package3 city4-1) (at package5 city1-2)
    (at package6 city3-1) (at package7 city3-2) (at package8 city3-2))))
