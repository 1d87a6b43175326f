"""TclOO: objects and classes, the commands that define them, and the calls of methods."""
