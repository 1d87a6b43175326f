"""TclOO."""
