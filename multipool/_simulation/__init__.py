"""Playing the experiment many times. Nothing here uses a closed form."""

from multipool._simulation.reference import Rounds, sample_rounds
from multipool._simulation.results import Estimate, Histograms, Simulation
from multipool._simulation.runner import simulate

__all__ = ["Estimate", "Histograms", "Rounds", "Simulation", "sample_rounds", "simulate"]
