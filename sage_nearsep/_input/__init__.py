"""Private: the only layer that knows what a user may type, and how to answer in kind."""
