"""Private: pictures, as Sage ``Graphics``, of plain data."""

from .._sage import load

load("symbolics")  # Sage's plots choose their ticks with it
load("plot")
