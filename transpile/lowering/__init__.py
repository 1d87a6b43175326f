"""From nodes and facts to Python's `ast`."""
