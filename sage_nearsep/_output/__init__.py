"""Private: sentences, LaTeX and pictures."""
