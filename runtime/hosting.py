"""The path by which the host stubs of release 0.1.0 import `bus_index`."""

from .bridge.hosts.modules import bus_index

__all__ = ["bus_index"]
