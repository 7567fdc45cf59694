"""Claims about a model of walks and a start, as opposed to those about a curve."""
