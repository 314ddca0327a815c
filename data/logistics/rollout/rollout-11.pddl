; cities=6 locations=2 packages=13 airplanes=1
(define (problem logistics-rollout-11) (:domain logistics)
  (:objects
    package3 truck2 package8 city4-2 city5 package13 package6 truck3 truck5 city6-2 city2 package9
    package10 package7 city6-1 city1 package4 city4 truck6 package1 city5-1 city3 city6 city5-2
    plane1 package11 city4-1 truck1 city2-1 city3-2 city3-1 city1-2 package2 city1-1 package12
    truck4 package5 city2-2)
  (:init
    (city city1) (city city2) (city city3) (city city4) (city city5) (city city6) (location city1-1)
    (location city1-2) (location city2-1) (location city2-2) (location city3-1) (location city3-2)
    (location city4-1) (location city4-2) (location city5-1) (location city5-2) (location city6-1)
    (location city6-2) (airport city1-1) (airport city2-1) (airport city3-1) (airport city4-1)
    (airport city5-1) (airport city6-1) (truck truck1) (truck truck2) (truck truck3) (truck truck4)
    (truck truck5) (truck truck6) (airplane plane1) (package package1) (package package2)
    (package package3) (package package4) (package package5) (package package6) (package package7)
    (package package8) (package package9) (package package10) (package package11)
    (package package12) (package package13) (in-city city1-1 city1) (in-city city1-2 city1)
    (in-city city2-1 city2) (in-city city2-2 city2) (in-city city3-1 city3) (in-city city3-2 city3)
    (in-city city4-1 city4) (in-city city4-2 city4) (in-city city5-1 city5) (in-city city5-2 city5)
    (in-city city6-1 city6) (in-city city6-2 city6) (at package1 city6-1) (at package2 city4-1)
    (at package3 city3-2) (at package4 city3-1) (at package5 city4-1) (at package6 city2-2)
    (at package7 city5-1) (at package8 city5-1) (at package9 city4-2) (at package10 city6-1)
    (at package11 city2-2) (at package12 city5-1) (at package13 city3-2) (at truck1 city1-2)
    (at truck2 city2-2) (at truck3 city3-2) (at truck4 city4-2) (at truck5 city5-2)
    (at truck6 city6-2) (at plane1 city4-1))
  (:goal (and
    (at package1 city4-2) (at package2 city3-2) (at package3 city4-1) (at package4 city5-2)
    (at package5 city1-1) (at package7 city3-2) (at package8 city1-2) (at package9 city1-2)
    (at package11 city5-2) (at package12 city6-1) (at package13 city6-1))))
