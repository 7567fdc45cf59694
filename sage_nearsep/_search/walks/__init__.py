"""Private: the searches for claims about a model of walks."""
