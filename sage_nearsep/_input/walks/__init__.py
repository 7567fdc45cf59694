"""Private: read steps, weights and ends, and give counts and formulas back as Sage's objects."""
