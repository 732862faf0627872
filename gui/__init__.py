"""The window: a thin layer over the engine."""
