"""Files that ship with the program: samples, icons, the font and translations."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent
