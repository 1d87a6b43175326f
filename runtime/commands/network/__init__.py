"""TCP sockets, as devices for the channels of `io`."""
