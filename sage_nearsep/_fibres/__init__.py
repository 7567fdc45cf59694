"""Private: the algorithm ``"fibres"``."""
