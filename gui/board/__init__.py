"""The schedule board: a row a bus, edited by hand."""

from gui.board.pane import BoardPane

__all__ = ["BoardPane"]
