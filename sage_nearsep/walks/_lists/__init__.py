"""Private: the stored lists of models."""
