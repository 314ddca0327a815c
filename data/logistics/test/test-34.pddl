; cities=5 locations=2 packages=8 airplanes=1
(define (problem logistics-test-34) (:domain logistics)
  (:objects
    city5-1 truck3 city1 city4 city2-1 city5 city4-1 plane1 truck4 city1-2 city3-2 truck5 package2
    city3 city2-2 package1 package6 package8 package7 city4-2 city5-2 city1-1 truck1 city2 package5
    package3 city3-1 package4 truck2)
  (:init
    (city city1) (city city2) (city city3) (city city4) (city city5) (location city1-1)
    (location city1-2) (location city2-1) (location city2-2) (location city3-1) (location city3-2)
    (location city4-1) (location city4-2) (location city5-1) (location city5-2) (airport city1-1)
    (airport city2-1) (airport city3-1) (airport city4-1) (airport city5-1) (truck truck1)
    (truck truck2) (truck truck3) (truck truck4) (truck truck5) (airplane plane1) (package package1)
    (package package2) (package package3) (package package4) (package package5) (package package6)
    (package package7) (package package8) (in-city city1-1 city1) (in-city city1-2 city1)
    (in-city city2-1 city2) (in-city city2-2 city2) (in-city city3-1 city3) (in-city city3-2 city3)
    (in-city city4-1 city4) (in-city city4-2 city4) (in-city city5-1 city5) (in-city city5-2 city5)
    (at package1 city4-2) (at package2 city4-1) (at package3 city5-1) (at package4 city3-2)
    (at package5 city3-1) (at package6 city1-1) (at package7 city4-1) (at package8 city1-1)
    (at truck1 city1-2) (at truck2 city2-1) (at truck3 city3-2) (at truck4 city4-2)
    (at truck5 city5-2) (at plane1 city1-1))
  (:goal (and
    (at package1 city2-1) (at package2 city2-1) (at package3 city4-2) (at package4 city4-2)
    (at package5 city2-2) (at package6 city4-1) (at package7 city5-2) (at package8 city2-2))))
