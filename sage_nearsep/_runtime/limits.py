"""Limits on input, and on time. The manual's page on limits lists the same numbers."""

from collections.abc import Callable
from typing import TypeVar

from ..errors import TooLargeError as TooLargeError  # stored pickles name it here

T = TypeVar("T")

DEGREE = 1000  # in each variable and each parameter
TERMS = 250_000
COEFFICIENT_BITS = 1_000_000
PARAMETERS = 64
VARIABLES = 32  # on both sides together
FIELD_DEGREE = 256
RADICAL_DEGREE = 64  # of the field that the radicals of one expression generate
FUNCTION_DEGREE = 16  # the same, if a parameter stands under a root
RADICAND_BITS = 2000
TEXT_LENGTH = 5_000_000
NESTING = 200
EXPANSION_WORK = 100_000_000  # products of two terms, weighted by their size
GENERATOR_DEGREE = 10_000
ANSATZ_DEGREE = 600  # of a generator that algorithm="poles" finds
LOCUS_BOUND = 100  # on the size of an orbit or the degree of f
SINGULAR_EXPONENT = 2**16 - 1  # Singular keeps 16 bits of an exponent and drops the rest

CERTIFICATE_LENGTH = 50_000_000
PARAMETER_EXPONENT = 1_000_000  # in a certificate
EDGE_DEGREE = 256  # the length of an edge in a proof, times the degree of the field
LOOP_PRECISION = 256  # the e of a loop modulo l^e
LOOP_FIELD = 1_000_000  # elements of its residue field
LOOP_EXTENSION = 8  # the degree of that field
LOOP_STEPS = 1_000_000  # its length times its order
BALL_BITS = 2**20  # of the precision in a proof with real numbers
POLYGON_DEGREE = 2000  # of a resultant, in the proof that a polygon closes
COUNT_WORK = 10**14  # updates of one point modulo one prime
COUNT_MEMORY = 4_000_000_000  # bytes for counting walks
UNKNOWNS = 200  # terms of an expansion at 0, in an equation of the walks
EQUATION_PRECISION = 2000  # terms of a series in t, in the proof of an algebraic equation
BOX_MONOMIALS = 2500  # in the linear algebra that finds a differential system
HALF_LINE_STEPS = 40_000  # the longest step up times the longest step down, in an equation
GUESS_TERMS = 10_000  # that the steps and the end may demand of a conjecture
FORMULA_TERMS = 20_000  # of a series, in a proof that follows from its differential equation
FORMULA_UNKNOWNS = 3000  # of a linear system that finds a recurrence, or excludes an operator
VALUE_TERMS = 200_000  # that are summed for the value of a series
START = 10**9  # a coordinate of the start or the end of a walk
SEARCH_MEMORY = 4_000_000_000  # bytes for that linear algebra
CHECK_MEMORY = 1_000_000_000  # bytes for one check


def too_large(what: str, limit: int | str) -> TooLargeError:
    return TooLargeError(f"the input is too large: {what} exceeds the limit of {limit}")


class Supervisor:
    """Watches the clock for code that knows of no deadline. ``deadline`` installs the real one."""

    def checkpoint(self) -> None:
        return None

    def guard(self, step: Callable[[], T]) -> T:
        return step()


supervisor = Supervisor()


def checkpoint() -> None:
    """Raise an exception if the time is up or Ctrl-C was pressed. Each long loop calls this."""
    supervisor.checkpoint()


def guarded(step: Callable[[], T], is_heavy: bool) -> T:
    """Run one call of a library. A heavy one runs where the current call's timeout can end it."""
    checkpoint()
    return supervisor.guard(step) if is_heavy else step()
