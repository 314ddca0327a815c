; cities=3 locations=3 packages=8 airplanes=1
(define (problem logistics-test-11) (:domain logistics)
  (:objects
    package2 city1 package6 city1-1 package4 city2-2 truck1 city1-2 city2-3 city3 city3-3 package1
    package7 city2 city3-1 truck2 package8 package5 plane1 city1-3 city2-1 city3-2 truck3 package3)
  (:init
    (city city1) (city city2) (city city3) (location city1-1) (location city1-2) (location city1-3)
    (location city2-1) (location city2-2) (location city2-3) (location city3-1) (location city3-2)
    (location city3-3) (airport city1-1) (airport city2-1) (airport city3-1) (truck truck1)
    (truck truck2) (truck truck3) (airplane plane1) (package package1) (package package2)
    (package package3) (package package4) (package package5) (package package6) (package package7)
    (package package8) (in-city city1-1 city1) (in-city city1-2 city1) (in-city city1-3 city1)
    (in-city city2-1 city2) (in-city city2-2 city2) (in-city city2-3 city2) (in-city city3-1 city3)
    (in-city city3-2 city3) (in-city city3-3 city3) (at package1 city2-2) (at package2 city3-1)
    (at package3 city2-3) (at package4 city2-1) (at package5 city3-1) (at package6 city3-2)
    (at package7 city3-2) (at package8 city1-3) (at truck1 city1-1) (at truck2 city2-3)
    (at truck3 city3-3) (at plane1 city1-1))
  (:goal (and
    (at package1 city3-1) (at package2 city3-3) (at package3 city1-3) (at package4 city3-2)
    (at package5 city2-3) (at package6 city1-1) (at package7 city2-1))))
