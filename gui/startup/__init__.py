"""Starting the program. Nothing here imports Qt until it is known to load."""
