; cities=4 locations=3 packages=3 airplanes=1
(define (problem logistics-test-30) (:domain logistics)
  (:objects
    plane1 city3-3 city1-2 city2-2 city4-3 city3-2 city4-2 truck3 city4 city4-1 city1-3 city1 city2
    city2-3 city2-1 package1 truck4 city3 truck1 truck2 city1-1 package2 package3 city3-1)
  (:init
    (city city1) (city city2) (city city3) (city city4) (location city1-1) (location city1-2)
    (location city1-3) (location city2-1) (location city2-2) (location city2-3) (location city3-1)
    (location city3-2) (location city3-3) (location city4-1) (location city4-2) (location city4-3)
    (airport city1-1) (airport city2-1) (airport city3-1) (airport city4-1) (truck truck1)
    (truck truck2) (truck truck3) (truck truck4) (airplane plane1) (package package1)
    (package package2) (package package3) (in-city city1-1 city1) (in-city city1-2 city1)
    (in-city city1-3 city1) (in-city city2-1 city2) (in-city city2-2 city2) (in-city city2-3 city2)
    (in-city city3-1 city3) (in-city city3-2 city3) (in-city city3-3 city3) (in-city city4-1 city4)
    (in-city city4-2 city4) (in-city city4-3 city4) (at package1 city2-1) (at package2 city4-2)
    (at package3 city3-1) (at truck1 city1-3) (at truck2 city2-2) (at truck3 city3-1)
    (at truck4 city4-2) (at plane1 city3-1))
  (:goal (and
    (at package1 city1-3) (at package3 city4-1))))
