"""The project on disk and what outlasts a run: saving, recovery and settings."""
