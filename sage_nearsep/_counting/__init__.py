"""Private: count walks, with NumPy and FLINT and without Sage."""
