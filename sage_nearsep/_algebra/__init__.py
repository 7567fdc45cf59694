"""Private: a curve over its coefficient field, its images modulo primes, and the way back."""
