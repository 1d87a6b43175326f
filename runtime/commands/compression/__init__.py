"""`zlib`: whole strings, stream commands, and layers for the channels of `io`."""
