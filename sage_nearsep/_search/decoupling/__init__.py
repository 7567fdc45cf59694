"""Private: write a function on the curve as f(x) - g(y), or prove that none do."""
