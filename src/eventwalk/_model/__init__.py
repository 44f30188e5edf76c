"""Events, items and their ranks, graphs, traces, and families of graphs."""
