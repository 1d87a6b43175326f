"""From Python's `ast` to text or bytecode. It imports `lowering` and what is below."""
