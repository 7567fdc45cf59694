"""Find a linear differential equation for one end, with a proof or as a conjecture."""
