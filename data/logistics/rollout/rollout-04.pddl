; cities=4 locations=3 packages=12 airplanes=1
(define (problem logistics-rollout-04) (:domain logistics)
  (:objects
    plane1 package3 package4 city2 package2 package7 city1-1 city2-2 package9 city1 city4-3 city3-3
    city3 truck3 city3-1 city3-2 package10 package1 city4-2 package5 city2-1 truck4 package6
    package12 city1-2 city1-3 city4-1 city4 package11 truck1 city2-3 package8 truck2)
  (:init
    (city city1) (city city2) (city city3) (city city4) (location city1-1) (location city1-2)
    (location city1-3) (location city2-1) (location city2-2) (location city2-3) (location city3-1)
    (location city3-2) (location city3-3) (location city4-1) (location city4-2) (location city4-3)
    (airport city1-1) (airport city2-1) (airport city3-1) (airport city4-1) (truck truck1)
    (truck truck2) (truck truck3) (truck truck4) (airplane plane1) (package package1)
    (package package2) (package package3) (package package4) (package package5) (package package6)
    (package package7) (package package8) (package package9) (package package10) (package package11)
    (package package12) (in-city city1-1 city1) (in-city city1-2 city1) (in-city city1-3 city1)
    (in-city city2-1 city2) (in-city city2-2 city2) (in-city city2-3 city2) (in-city city3-1 city3)
    (in-city city3-2 city3) (in-city city3-3 city3) (in-city city4-1 city4) (in-city city4-2 city4)
    (in-city city4-3 city4) (at package1 city3-3) (at package2 city4-2) (at package3 city4-2)
    (at package4 city2-1) (at package5 city2-2) (at package6 city3-3) (at package7 city2-1)
    (at package8 city2-1) (at package9 city2-2) (at package10 city3-1) (at package11 city1-2)
    (at package12 city1-1) (at truck1 city1-2) (at truck2 city2-2) (at truck3 city3-2)
    (at truck4 city4-1) (at plane1 city3-1))
  (:goal (and
    (at package1 city2-3) (at package2 city1-2) (at package4 city2-3) (at package5 city2-3)
    (at package6 city2-3) (at package7 city1-3) (at package9 city2-3) (at package10 city3-3)
    (at package11 city1-1) (at package12 city1-2))))
