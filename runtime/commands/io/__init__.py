"""Channels, pipelines of programs, and the event loop that serves them.

A `Channel` has the buffers, encoding and line ends. It moves bytes through a `Device`:
descriptors, a socket, a script, or a `Layer` that transforms another device's bytes.
"""
