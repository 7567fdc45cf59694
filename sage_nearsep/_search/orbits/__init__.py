"""Private: single orbits over the coefficient field, with their points and branches."""
