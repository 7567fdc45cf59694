"""Private and trusted: exact polynomials, fields and places, on FLINT and without Sage."""
