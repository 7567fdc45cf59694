"""Find the catalytic equation, and the algebraic equation of one end."""
