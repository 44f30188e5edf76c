"""Traces in and out: which columns hold the events, and a module a format."""
