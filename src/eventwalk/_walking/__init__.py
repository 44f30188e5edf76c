"""Random and given walks, the online walker, and the replay of traces."""
