"""The graph formats, one module each, and what they all read into and write from."""
