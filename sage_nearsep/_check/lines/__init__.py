"""The lines of a file. Each statement on a line is a claim, and not its certificate alone."""
