; cities=1 locations=2 packages=6 airplanes=1
(define (problem logistics-train-02) (:domain logistics)
  (:objects
    package4 package2 package3 package6 city1 package1 city1-2 city1-1 truck1 plane1 package5)
  (:init
    (city city1) (location city1-1) (location city1-2) (airport city1-1) (truck truck1)
    (airplane plane1) (package package1) (package package2) (package package3) (package package4)
    (package package5) (package package6) (in-city city1-1 city1) (in-city city1-2 city1)
    (at package1 city1-1) (at package2 city1-1) (at package3 city1-2) (at package4 city1-2)
    (at package5 city1-1) (at package6 city1-1) (at truck1 city1-2) (at plane1 city1-1))
  (:goal (and
    (at package1 city1-2) (at package2 city1-2) (at package3 city1-1) (at package4 city1-1)
    (at package5 city1-2) (at package6 city1-2))))
