"""The exact solver: a minimum-cost circulation, by Out-of-Kilter with arc generation."""

from engine.solver.bottleneck import forcing_trips
from engine.solver.scheduling import solve, warm_up

__all__ = ["forcing_trips", "solve", "warm_up"]
