"""The facts behind the rules on the nature of the series."""
