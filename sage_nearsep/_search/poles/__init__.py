"""Private: exact orbits, and the algorithm ``"poles"`` (the paper's Algorithms 1 and 2)."""
