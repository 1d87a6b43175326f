"""From Python's `ast` to text or bytecode. It imports `forms` and what is below."""
