"""The mechanism of parameters/slider_crank.prm in Exudyn's plane cable elements.

A heavy flywheel turns the crank, so that no step has to call back into Python.
"""

import json
import math
import sys
import time
from pathlib import Path

import exudyn
import numpy as np
from exudyn import itemInterface as items

CRANK, ROD, SPEED, DURATION = 0.15, 0.3, 150.0, 0.08
AREA, SECOND_MOMENT = math.pi * 0.006**2 / 4, math.pi * 0.006**4 / 64


def build(system: exudyn.MainSystem, n: int) -> list[int]:
    """Return the sensors of the pin, the rod's middle and the slider."""
    rate = SPEED * CRANK
    nodes = [
        system.AddNode(
            items.NodePoint2DSlope1(
                referenceCoordinates=[CRANK + ROD * i / n, 0, 1, 0],
                initialVelocities=[0, rate * (1 - i / n), 0, -rate / ROD],
            )
        )
        for i in range(n + 1)
    ]
    cables = [
        system.AddObject(
            items.ObjectANCFCable2D(
                physicsLength=ROD / n,
                physicsMassPerLength=7870 * AREA,
                physicsBendingStiffness=200e9 * SECOND_MOMENT,
                physicsAxialStiffness=200e9 * AREA,
                useReducedOrderIntegration=1,
                nodeNumbers=nodes[i : i + 2],
            )
        )
        for i in range(n)
    ]

    hub = system.AddNode(items.Rigid2D(initialVelocities=[0, 0, SPEED]))
    wheel = system.AddObject(items.RigidBody2D(physicsMass=1e8, physicsInertia=1e6, nodeNumber=hub))
    slider = system.AddNode(items.Point2D(referenceCoordinates=[CRANK + ROD, 0]))
    system.AddObject(items.MassPoint2D(physicsMass=0.0334, nodeNumber=slider))
    ground = system.AddNode(items.NodePointGround())
    pin = items.MarkerBodyPosition(bodyNumber=wheel, localPosition=[CRANK, 0, 0])
    for kind, markers in (
        (items.RevoluteJoint2D, [pin, items.MarkerNodePosition(nodeNumber=nodes[0])]),
        (
            items.RevoluteJoint2D,
            [items.MarkerNodePosition(nodeNumber=k) for k in (slider, nodes[-1])],
        ),
        (
            items.CoordinateConstraint,
            [
                items.MarkerNodeCoordinate(nodeNumber=k, coordinate=c)
                for k, c in ((ground, 0), (slider, 1))
            ],
        ),
    ):
        system.AddObject(kind(markerNumbers=[system.AddMarker(marker) for marker in markers]))

    places = ((cables[0], 0.0), (cables[n // 2], n % 2 * ROD / n / 2), (cables[-1], ROD / n))
    position = exudyn.OutputVariableType.Position
    return [
        system.AddSensor(
            items.SensorBody(
                bodyNumber=cable,
                localPosition=[s, 0, 0],
                storeInternal=True,
                outputVariableType=position,
            )
        )
        for cable, s in places
    ]


def main() -> None:
    directory, given = Path(sys.argv[1]), json.loads(sys.argv[2])
    container = exudyn.SystemContainer()
    system = container.AddSystem()
    sensors = build(system, given["elements"])
    system.Assemble()

    settings = exudyn.SimulationSettings()
    settings.solution.file.write = False
    settings.solution.sensors.writePeriod = DURATION / 100
    settings.timeIntegration.endTime = DURATION
    settings.timeIntegration.numberOfSteps = given["steps"]
    settings.timeIntegration.newton.useModifiedNewton = True
    settings.timeIntegration.generalizedAlpha.spectralRadius = 0.8
    start = time.perf_counter()
    exudyn.SolveDynamic(system, settings)
    seconds = time.perf_counter() - start

    pin, middle, slider = (system.GetSensorStoredData(s)[1:101, 1:3].T for s in sensors)
    chord, arm = slider - pin, middle - pin
    deflection = (chord[0] * arm[1] - chord[1] * arm[0]) / np.hypot(*chord)
    (directory / "peer.json").write_text(json.dumps([seconds, deflection.tolist()]))


if __name__ == "__main__":
    main()
