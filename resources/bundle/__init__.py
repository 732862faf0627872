"""The recipe for a folder that runs with no Python and no network."""
