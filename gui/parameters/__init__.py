"""The rules and costs, in the trade's words."""

from gui.parameters.panel import ParametersPanel

__all__ = ["ParametersPanel"]
