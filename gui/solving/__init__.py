"""Solving the open day: the controller, live re-solving and the headline figures."""
