r"""
Proofs that can be stored, cited and checked again.

::

    sage: from sage_nearsep import Certificate, NearSeparationProblem
    sage: text = NearSeparationProblem("x^2 + 3*x*y + y^2").certificate().to_json()
    sage: Certificate.from_json(text).verify("x^2 + 3*x*y + y^2")
    True
"""

import html
import json
from typing import Any

from . import _saving
from ._arith.failures import Flaw
from ._arith.meter import flaw
from ._check.encoding import parse_json
from ._check.record import Record
from ._check.walks.kinds import Nature
from ._check.walks.record import (
    AnyRecord,
    ModelRecord,
    certificate_data,
    claim_of,
    further_keys,
    read_certificate,
)
from ._input.matching import has_real_weights, is_about
from ._input.sources import is_model
from ._input.walks.points import end_of, quadrant_point
from ._output.pages import Page, html_of
from ._output.prose import describe
from ._output.typeset import wrap
from ._runtime.calls import protected_methods, require_main_thread
from ._runtime.deadline import Deadline
from ._runtime.sage import SageObject

_ILL_FORMED = Flaw, ArithmeticError, LookupError, TypeError, ValueError  # in writing a false proof


def _point(start: Any) -> tuple[Any, ...]:
    return quadrant_point(start, "start") if isinstance(start, str) else tuple(start)


@protected_methods(
    any_thread=("verify", "_repr_"),
    plain=("__init__", "__eq__", "__hash__", "claim", "to_json", "from_json"),
)
class Certificate(Page, SageObject):
    r"""
    The proof of a verdict on a polynomial, on one of its orbits, or on a function on its
    curve; or the proof of a theorem on a model of walks.

    Certificates come from :meth:`NearSeparationProblem.certificate`,
    :meth:`PoleOrbit.certificate`, :func:`decoupling_certificate` and :meth:`from_json`. They
    print as an argument in sentences; ``latex`` gives the same for a paper.

    EXAMPLES::

        sage: from sage_nearsep import NearSeparationProblem
        sage: NearSeparationProblem("1 + x^4 + x^3*y + y^2").certificate()
        Let p = x^4 + x^3*y + y^2 + 1. The Newton polygon of p has two edges whose outward
        normals (1, 1) and (1, 3) have the same signs. Hence only constants f(x) and g(y)
        agree on the curve p = 0.
    """

    def __init__(self, record: AnyRecord) -> None:
        if not isinstance(record, AnyRecord):
            raise TypeError("use Certificate.from_json(text), or certificate() of a problem")
        self._record = record

    def claim(self) -> str:
        r"""
        Return what the certificate claims.

        That is ``"near-separable"``, ``"not near-separable"``, ``"finite orbit"``,
        ``"infinite orbit"``, ``"decouples"`` or ``"does not decouple"``. For a model of walks it is
        the nature of the series, such as ``"D-finite, not algebraic"``, the kind of equation, or
        ``"growth, exponent and period"``. Only :meth:`verify` says whether the proof is valid.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: NearSeparationProblem("x^2 - y^3").certificate().claim()
            'near-separable'
        """
        return claim_of(self._record)

    def verify(
        self,
        p: Any = None,
        variables: Any = None,
        timeout: float | None = None,
        r: Any = None,
        start: Any = None,
        *,
        end: Any = ...,
    ) -> bool:
        r"""
        Return whether the proof is valid, by exact arithmetic and without any search.

        INPUT:

        - ``p``, ``variables`` -- if given, the certificate must also be about this
          polynomial in these variables, up to denominators and factors in at most one
          variable. Without ``variables``, they are those that :func:`near_separate` would
          take; where it would ask, ``x`` and ``y`` if both occur, and else the certificate's.
        - ``timeout`` -- seconds until :class:`~sage_nearsep.UndecidedError`
        - ``r`` -- if given, the certificate must also be about the decoupling of this function
        - ``start`` -- if given, the certificate must also be about the walks from this point
        - ``end`` -- if given, the certificate must also be about the walks with this end. As
          elsewhere, ``None`` is a free end. A claim on all of `Q`, such as its nature,
          has that end.

        A model of walks may stand for ``p``. The certificate must then be about that model.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: C = NearSeparationProblem("x*y - x - y - x^2*y^2").certificate()
            sage: C.verify()
            True
            sage: C.verify("1/x + 1/y + x*y - 1"), C.verify("1/x + 1/y + x*y - 2")
            (True, False)

        For walks, name the start and the end that you mean::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel("tandem")
            sage: C = M.differential_equation(None).certificate()
            sage: C.verify(M, start=(0, 0), end=None), C.verify(M, end=(0, 0))
            (True, False)
        """
        deadline, record = Deadline(timeout), self._record
        own_start = record.model.start if isinstance(record, ModelRecord) else None
        own_end = record.end if isinstance(record, ModelRecord) else None
        if start is not None and _point(start) != own_start:
            return False
        if end is not ... and end_of(end) != own_end:
            return False
        if flaw(self._record.check, deadline):
            return False
        if p is None and r is None:
            return True
        require_main_thread()
        if isinstance(record, ModelRecord):
            # Two models that differ by a factor of the kernel in one variable are still two.
            if is_model(p) and (
                p._given.t is not None or set(p.steps()) != set(record.model.steps)
            ):
                return False
            if record.depends_on_embedding and p is not None and not has_real_weights(record, p):
                return False
            record = record.as_curve()
        return is_about(record, p, r, variables, deadline)

    def to_json(self) -> str:
        r"""
        Return the certificate as one line of JSON, which every later release reads.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: NearSeparationProblem("x^2 + 3*x*y + y^2").certificate().to_json()
            '{"format": "sage_nearsep.certificate", "version": 1, ...}'
        """
        return json.dumps(certificate_data(self._record))

    @staticmethod
    def from_json(text: str | bytes | dict[str, Any]) -> "Certificate":
        r"""
        Return the certificate in a JSON text, or in the object parsed from one.

        This checks the form only. A malformed, oversized or newer certificate raises
        :class:`ValueError`, and so does one with a key that is not known.

        EXAMPLES::

            sage: from sage_nearsep import Certificate, NearSeparationProblem
            sage: C = NearSeparationProblem("x^2 - y^3").certificate()
            sage: Certificate.from_json(C.to_json()) == C
            True
            sage: Certificate.from_json(C.to_json().replace('"version": 1', '"version": 2'))
            Traceback (most recent call last):
            ...
            ValueError: this certificate has format version 2, newer than the version 1
            that this release reads; upgrade sage_nearsep
        """
        if not isinstance(text, (str, bytes, dict)):
            raise TypeError(f"expected a JSON text, not an object of type {type(text).__name__}")
        data = text if isinstance(text, dict) else parse_json(text)
        record = read_certificate(data)
        if further := further_keys(data):
            raise ValueError(
                f"this certificate has the key {further[0]!r}, which this release does not know "
                "and so cannot check; upgrade sage_nearsep, or remove the key"
            )
        return Certificate(record)

    def plot(self) -> Any:
        r"""
        Return a picture of the loop, or else of the Newton polygon with offending edges marked.

        For a model of walks it shows the oval and the polygon of rule 12, or else the steps.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: NearSeparationProblem("x^2*y^2 + 2*x*y - x - y + 1").certificate().plot()
            Graphics object consisting of ... graphics primitives
        """
        from ._output.pictures import diagrams, ovals, proofs

        if isinstance(self._record, ModelRecord):
            model, proof = self._record.model, self._record.proof
            if isinstance(proof, Nature) and proof.proof.billiard:
                return ovals.billiard(model, proof.proof)
            return diagrams.steps(dict.fromkeys(model.steps, 1))

        return proofs.certificate(self._record)

    def _repr_(self) -> str:
        if isinstance(self._record, Record) and len(self._record.modulus) > 2:
            require_main_thread()
        try:
            return wrap(describe(self._record))
        except _ILL_FORMED:
            return f"An ill-formed certificate of kind {self._record.proof.kind!r}"

    def _document(self) -> str:
        return describe(self._record, tex=True)

    def _repr_html_(self) -> str:
        try:
            return html_of(self._document().split("\n\n"))
        except _ILL_FORMED:
            return f"<p>{html.escape(self._repr_())}</p>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Certificate) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __reduce__(self) -> tuple[Any, ...]:
        return _saving.reduce("Certificate.from_json", self.to_json())
