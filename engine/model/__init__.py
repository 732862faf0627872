"""The immutable data of a project, and the one evaluation of any schedule."""
