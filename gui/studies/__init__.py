"""The studies page: each question about the fleet is one click and ends in a chart."""

from gui.studies.pane import StudiesPane

__all__ = ["StudiesPane"]
