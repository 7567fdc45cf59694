"""Theorems 5 and 6: the growth, the exponent and the period of the walks with one end."""
