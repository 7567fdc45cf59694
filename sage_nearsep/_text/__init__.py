"""Private and trusted: from a text to a tree to a polynomial, without Sage."""
