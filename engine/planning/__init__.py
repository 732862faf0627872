"""Changing a schedule by hand. Trips and blocks are numbered as in `Evaluation`."""
