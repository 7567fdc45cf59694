"""Which inner loop counts the walks."""

from .._counting import library


def counting_loop() -> str:
    r"""
    Return ``"NumPy"``, or ``"compiled"`` followed by the vector instructions that are in use.

    The compiled loop is built when the package is installed, if there is a C compiler. Both loops
    give the same counts. Set the environment variable ``SAGE_NEARSEP_LOOP=numpy`` to use NumPy's.

    EXAMPLES::

        sage: from sage_nearsep.walks import counting_loop
        sage: counting_loop().split(",")[0] in ("compiled", "NumPy")
        True
    """
    return library.description()
