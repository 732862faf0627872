"""Every study's view. They are slow to import, so the window starts without them."""

from gui.studies.curve import CurveView
from gui.studies.forcing import ForcingView
from gui.studies.layover import LayoverView
from gui.studies.passengers import PassengersView
from gui.studies.scenarios import ScenariosView
from gui.studies.shortage import ShortageView

__all__ = [
    "CurveView",
    "ForcingView",
    "LayoverView",
    "PassengersView",
    "ScenariosView",
    "ShortageView",
]
