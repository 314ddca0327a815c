; cities=3 locations=3 packages=9 airplanes=1
(define (problem logistics-test-18) (:domain logistics)
  (:objects
    package1 plane1 city2-2 truck2 package9 package4 truck3 package7 package3 package8 package6
    city3-1 city1 city1-3 city2-1 package2 city3-2 city2-3 city1-2 package5 city3 city2 truck1
    city1-1 city3-3)
  (:init
    (city city1) (city city2) (city city3) (location city1-1) (location city1-2) (location city1-3)
    (location city2-1) (location city2-2) (location city2-3) (location city3-1) (location city3-2)
    (location city3-3) (airport city1-1) (airport city2-1) (airport city3-1) (truck truck1)
    (truck truck2) (truck truck3) (airplane plane1) (package package1) (package package2)
    (package package3) (package package4) (package package5) (package package6) (package package7)
    (package package8) (package package9) (in-city city1-1 city1) (in-city city1-2 city1)
    (in-city city1-3 city1) (in-city city2-1 city2) (in-city city2-2 city2) (in-city city2-3 city2)
    (in-city city3-1 city3) (in-city city3-2 city3) (in-city city3-3 city3) (at package1 city2-3)
    (at package2 city1-2) (at package3 city2-3) (at package4 city2-3) (at package5 city1-2)
    (at package6 city3-2) (at package7 city2-1) (at package8 city3-2) (at package9 city1-2)
    (at truck1 city1-1) (at truck2 city2-2) (at truck3 city3-3) (at plane1 city3-1))
  (:goal (and
    (at package1 city1-2) (at package2 city1-1) (at package3 city3-2) (at package4 city1-1)
    (at package5 city3-2) (at package6 city2-3) (at package7 city3-2) (at package8 city2-1))))
