"""Private: the content of certificates, the checks, and the search for obstructions.

``verify``, ``hensel`` and ``homogeneous`` check. ``criteria`` and ``loops`` search; they
may call the checks, and never the other way round.
"""
