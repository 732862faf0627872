"""The rules and costs, in the trade's words."""

from gui.parameters.dock import ParametersDock
from gui.parameters.panel import ParametersPanel

__all__ = ["ParametersDock", "ParametersPanel"]
