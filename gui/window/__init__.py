"""The main window and what belongs to it alone: menus, start page, status bar and help."""

from gui.window.main_window import MainWindow

__all__ = ["MainWindow"]
