r"""
Lattice walks in the quarter plane: kernels, Tutte's invariants, decoupling and censuses.

::

    sage: from sage_nearsep.walks import WalkModel, quadrant_models
    sage: M = WalkModel([(-1, 0), (0, -1), (1, 1)])
    sage: M.invariants()
    ((x^3 + 1/t*x - 1)/x^2, (y^3 + 1/t*y - 1)/y^2)
    sage: sum(M.orbit_size() < Infinity for M in quadrant_models(range(-1, 2)))
    23
"""

from typing import TYPE_CHECKING

from .._runtime.lazy import exports

if TYPE_CHECKING:
    from .asymptotics import Asymptotics
    from .classification import census, read_census
    from .differential import DifferentialEquation, Recurrence
    from .equations import AlgebraicEquation, CatalyticEquation
    from .formulas import ClosedForm, CountFormula
    from .kernel_equation import KernelEquation
    from .loop import counting_loop
    from .model import WalkModel
    from .nature import SeriesNature
    from .quadrant import finite_models, open_models, quadrant_models
    from .report import Report

__all__ = [
    "AlgebraicEquation",
    "Asymptotics",
    "CatalyticEquation",
    "ClosedForm",
    "CountFormula",
    "DifferentialEquation",
    "KernelEquation",
    "Recurrence",
    "Report",
    "SeriesNature",
    "WalkModel",
    "census",
    "counting_loop",
    "finite_models",
    "open_models",
    "quadrant_models",
    "read_census",
]

__getattr__, __dir__ = exports(
    __name__,
    AlgebraicEquation="equations",
    Asymptotics="asymptotics",
    CatalyticEquation="equations",
    DifferentialEquation="differential",
    Recurrence="differential",
    ClosedForm="formulas",
    CountFormula="formulas",
    KernelEquation="kernel_equation",
    Report="report",
    SeriesNature="nature",
    WalkModel="model",
    census="classification",
    counting_loop="loop",
    finite_models="quadrant",
    open_models="quadrant",
    quadrant_models="quadrant",
    read_census="classification",
)
