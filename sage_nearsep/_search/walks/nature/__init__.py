"""Find the rules and the facts that decide the nature of the series."""
