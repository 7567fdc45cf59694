"""What follows from a proved differential equation with rational coefficients."""
