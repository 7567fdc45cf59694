"""Private: the searches, and the solver that races them. Nothing here is trusted."""
