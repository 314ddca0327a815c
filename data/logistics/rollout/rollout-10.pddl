; cities=6 locations=2 packages=7 airplanes=3
(define (problem logistics-rollout-10) (:domain logistics)
  (:objects
    truck6 plane1 package4 city3 truck4 city4-1 truck1 city1-2 city2-2 city6-1 truck2 package1
    package5 truck3 city6-2 package3 city5-2 package2 package6 city4-2 plane2 city6 truck5 city1-1
    city3-1 city3-2 city2-1 city2 package7 city4 city1 city5-1 plane3 city5)
  (:init
    (city city1) (city city2) (city city3) (city city4) (city city5) (city city6) (location city1-1)
    (location city1-2) (location city2-1) (location city2-2) (location city3-1) (location city3-2)
    (location city4-1) (location city4-2) (location city5-1) (location city5-2) (location city6-1)
    (location city6-2) (airport city1-1) (airport city2-1) (airport city3-1) (airport city4-1)
    (airport city5-1) (airport city6-1) (truck truck1) (truck truck2) (truck truck3) (truck truck4)
    (truck truck5) (truck truck6) (airplane plane1) (airplane plane2) (airplane plane3)
    (package package1) (package package2) (package package3) (package package4) (package package5)
    (package package6) (package package7) (in-city city1-1 city1) (in-city city1-2 city1)
    (in-city city2-1 city2) (in-city city2-2 city2) (in-city city3-1 city3) (in-city city3-2 city3)
    (in-city city4-1 city4) (in-city city4-2 city4) (in-city city5-1 city5) (in-city city5-2 city5)
    (in-city city6-1 city6) (in-city city6-2 city6) (at package1 city5-2) (at package2 city5-1)
    (at package3 city4-1) (at package4 city4-2) (at package5 city3-1) (at package6 city4-2)
    (at package7 city1-1) (at truck1 city1-1) (at truck2 city2-1) (at truck3 city3-2)
    (at truck4 city4-2) (at truck5 city5-2) (at truck6 city6-2) (at plane1 city3-1)
    (at plane2 city2-1) (at plane3 city1-1))
  (:goal (and
    (at package1 city6-1) (at package2 city5-2) (at package3 city3-2) (at package4 city1-2)
    (at package5 city2-2) (at package6 city2-2) (at package7 city3-2))))
