"""Searches that start from a proved differential equation with rational coefficients."""
