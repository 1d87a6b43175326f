"""Channels, pipelines of programs, and the event loop that serves them."""
