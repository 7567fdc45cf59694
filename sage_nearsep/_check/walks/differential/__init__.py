"""What a linear differential equation rests on, and the recurrence that it gives."""
