"""Private: pictures, as Sage ``Graphics``, of plain data."""

from ..._runtime.sage import load

load("symbolics")  # Sage's plots choose their ticks with it
load("plot")
