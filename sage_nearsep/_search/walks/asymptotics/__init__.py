"""The asymptotics of the walks with one end: a proved formula, and estimates of its constants."""
