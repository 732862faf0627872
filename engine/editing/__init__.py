"""Edits to a project. Each takes a project and returns a new one, or raises `InputError`."""
