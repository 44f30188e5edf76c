"""Which states can occur, by which walks, how many there are, and how often they occur."""
