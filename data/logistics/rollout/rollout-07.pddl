; cities=5 locations=3 packages=10 airplanes=2
(define (problem logistics-rollout-07) (:domain logistics)
  (:objects
    package1 truck2 city3-2 city5-2 package2 package7 package4 city3-3 package8 truck5 package6
    city2-1 city5-3 package3 package5 city2 truck3 city3 city4-2 city2-3 package10 package9 city5-1
    city2-2 city1 city5 city4 truck1 city3-1 truck4 plane2 city4-3 city1-1 city1-3 plane1 city4-1
    city1-2)
  (:init
    (city city1) (city city2) (city city3) (city city4) (city city5) (location city1-1)
    (location city1-2) (location city1-3) (location city2-1) (location city2-2) (location city2-3)
    (location city3-1) (location city3-2) (location city3-3) (location city4-1) (location city4-2)
    (location city4-3) (location city5-1) (location city5-2) (location city5-3) (airport city1-1)
    (airport city2-1) (airport city3-1) (airport city4-1) (airport city5-1) (truck truck1)
    (truck truck2) (truck truck3) (truck truck4) (truck truck5) (airplane plane1) (airplane plane2)
    (package package1) (package package2) (package package3) (package package4) (package package5)
    (package package6) (package package7) (package package8) (package package9) (package package10)
    (in-city city1-1 city1) (in-city city1-2 city1) (in-city city1-3 city1) (in-city city2-1 city2)
    (in-city city2-2 city2) (in-city city2-3 city2) (in-city city3-1 city3) (in-city city3-2 city3)
    (in-city city3-3 city3) (in-city city4-1 city4) (in-city city4-2 city4) (in-city city4-3 city4)
    (in-city city5-1 city5) (in-city city5-2 city5) (in-city city5-3 city5) (at package1 city2-1)
    (at package2 city1-2) (at package3 city1-2) (at package4 city5-3) (at package5 city4-2)
    (at package6 city4-3) (at package7 city4-1) (at package8 city3-3) (at package9 city4-1)
    (at package10 city1-1) (at truck1 city1-3) (at truck2 city2-2) (at truck3 city3-3)
    (at truck4 city4-2) (at truck5 city5-2) (at plane1 city3-1) (at plane2 city1-1))
  (:goal (and
    (at package1 city3-3) (at package2 city1-1) (at package3 city1-3) (at package4 city3-1)
    (at package5 city2-1) (at package6 city5-2) (at package7 city4-2) (at package8 city4-2)
    (at package10 city2-3))))
