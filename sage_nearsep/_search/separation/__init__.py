"""Private: the searches for a generator of F(p), and for a proof that there is none."""
