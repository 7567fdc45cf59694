"""A certificate in sentences."""

import textwrap
from collections.abc import Sequence

from .._check import kinds
from .._check.hensel import Path
from .._check.places import Place
from .._check.record import Record
from .._check.terms import Terms, bidegree, leading_part
from .formulas import formulas, univariate

_TIE = "\u00a0"  # keeps a short formula on one line


class Text(str):
    """A string that the prompt shows as it is printed."""

    def __repr__(self) -> str:
        return str(self)


def wrap(text: str, indent: str = "") -> str:
    lines = textwrap.fill(
        text, 88, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    return lines.replace(_TIE, " ")


class _Writer:
    """Each kind of proof has the method of its name. One without gets its docstring."""

    def __init__(self, record: Record, tex: bool) -> None:
        self.record, self.tex, self.show = record, tex, formulas(record, tex)
        rest = (0,) * len(record.names.parameters)
        self.x, self.y, self.a = (
            self.show({(*e, *rest): 1}, None)
            for e in ((1, 0, 0), (0, 1, 0), (0, 0, int(len(record.modulus) > 2)))
        )
        self.curve = "P" if record.deflation else "p"  # what the proof is about
        self.terms = (record.deflation or record).polynomial
        self.infinity = r"\infty" if tex else "infinity"

    def math(self, text: str) -> str:
        return f"${text}$" if self.tex else text.replace(" ", _TIE if len(text) < 50 else " ")

    def formula(self, name: str, top: Terms, bottom: Terms | None = None) -> str:
        """Return "name = ...", or a description if that would fill a page."""
        parts = top, bottom or {}
        if any(len(q) > 60 or max(map(abs, q.values()), default=0) > 10**200 for q in parts):
            size = max(map(bidegree, parts))
            degree = f"degree {max(size)}" if bottom else f"bidegree {size}"
            return f"{self.math(name)} (of {degree}; it stands in the JSON form)"
        return self.math(f"{name} = {self.show(top, bottom)}")

    def opening(self) -> str:
        record, names = self.record, self.record.names
        clauses = []
        if len(record.modulus) > 2:
            clauses.append(self.math(f"{univariate(record.modulus, self.a, self.tex)} = 0"))
        if names.parameters:
            verb = "is transcendental" if len(names.parameters) == 1 else "are independent"
            clauses.append(f"{', '.join(map(self.math, names.parameters))} {verb}")
        where = ", where " + " and ".join(clauses) if clauses else ""
        text = f"Let {self.formula('p', record.polynomial)}{where}."
        if d := record.deflation:
            text += (
                f" It is the numerator of {self.math(f'P(u({self.x}), v({self.y}))')} for "
                f"{self.formula('P', d.polynomial)}, {self.formula('u', *d.u)} and "
                f"{self.formula('v', *d.v)}."
            )
        return text

    def place(self, place: Place) -> str:
        names = self.record.names
        values = list(zip(names.parameters, place.values))
        if len(self.record.modulus) > 2:
            values.insert(0, (names.generator, place.root))
        settings = ", ".join(self.math(f"{name} = {value}") for name, value in values)
        return f"modulo {place.prime}" + (f" (with {settings})" if values else "")

    def trivial(self) -> str:
        return (
            f"Hence only constants {self.math(f'f({self.x})')} and {self.math(f'g({self.y})')} "
            f"agree on the curve {self.math('p = 0')}."
        )

    def weights(self, weights: Sequence[tuple[int, int]]) -> str:
        *others, last = (self.math(str(w)) for w in weights)
        return f"{', '.join(others)} and {last}" if others else last

    def generator(self, proof: kinds.Generator) -> str:
        m, degree = self.math, max(bidegree(q)[0] for q in proof.f)
        inner = bidegree(self.record.polynomial)[0] // max(bidegree(self.terms)[0], 1)
        return (
            f"For {self.formula('f', *proof.f)} and {self.formula('g', *proof.g)}, the "
            f"polynomial {m('p')} divides the numerator of {m('f - g')}. On the curve "
            f"{m(self.curve + ' = 0')} {self.place(proof.place)}, the orbit of "
            f"{m(f'{self.x} = {proof.start}')} has more than half as many values as a "
            f"pair of degree {degree // max(inner, 1)} in {m(self.x)} allows, so no pair of lower "
            f"degree exists. Hence {m('(f, g)')} generates {m('F(p)')}."
        )

    def repeated_factor(self, proof: kinds.RepeatedFactor) -> str:
        return (
            f"The square of {self.formula('h', proof.factor)} divides "
            f"{self.math(self.curve)}, but the numerator of a non-zero {self.math('f - g')} has "
            f"no repeated factor in both variables. {self.trivial()}"
        )

    def edges(self, proof: kinds.Edges) -> str:
        return (
            f"The Newton polygon of {self.math(self.curve)} has two edges whose outward normals "
            f"{self.weights(proof.weights)} have the same signs. {self.trivial()}"
        )

    def leading_part(self, proof: kinds.LeadingPart) -> str:
        part = self.formula("L", leading_part(self.terms, proof.weights[0]))
        return (
            f"For the weight {self.weights(proof.weights)}, the leading part of "
            f"{self.math(self.curve)} is {part}. It divides no binomial: its roots are repeated, "
            f"or the ratio of two of them is no root of unity. {self.trivial()}"
        )

    def multiplicities(self, proof: kinds.Multiplicities) -> str:
        return (
            f"The Newton polygon of {self.math(self.curve)} has edges with the outward normals "
            f"{self.weights(proof.weights)}. Each fixes a ratio between the multiplicities of "
            f"{self.math('f')} and {self.math('g')} at 0 and infinity, and the four ratios "
            f"contradict one another. {self.trivial()}"
        )

    def degree_bound(self, proof: kinds.DegreeBound) -> str:
        m, (d, e) = self.math, bidegree(proof.binomial)
        return (
            f"The curve {m(self.curve + ' = 0')} has one point at infinity, and its leading part "
            f"there divides {self.formula('B', proof.binomial)}. So a generator would have at most "
            f"the degrees {d} and {e}. But {self.place(proof.place)}, the orbit of "
            f"{m(f'{self.x} = {proof.start}')} has more values than that. {self.trivial()}"
        )

    def value(self, path: Path, label: int) -> str:
        prime, degree = path.place.prime, max(len(path.extension) - 1, 1)
        if label == prime**degree:
            return self.infinity
        return univariate([label // prime**k % prime for k in range(degree)], "w", self.tex)

    def closed(self, path: Path, side: int = 0) -> str:
        """Return the sentence that a path is closed."""
        m, names, labels = self.math, (self.x, self.y), path.points
        stops = [
            m(f"{names[(k + side) % 2]} = {self.value(path, v)}")
            for k, v in enumerate(labels + labels[:1])
        ]
        if len(stops) > 17:
            stops[12:-2] = ["..."]
        extension = how = ""
        if path.extension:
            extension = f" with {m(univariate(path.extension, 'w', self.tex) + ' = 0')}"
        if path.factors:
            factors = [self.formula(f"h_{k + 1}", q) for k, q in enumerate(path.factors)]
            how = f"; each step runs on one of the factors {', '.join(factors)}"
        elif self.record.proof.kind != "loop" and any(
            a == b for a, b in zip(labels, labels[2:] + labels[:2])
        ):
            how = "; at a double root it turns back by exchanging the two roots"
        return (
            f"On the curve {m(self.curve + ' = 0')} {self.place(path.place)}{extension}, the path "
            f"{', '.join(stops)} is closed{how}."
        )

    def power(self, path: Path) -> str:
        prime, exponent = path.place.prime, path.precision
        return self.math(f"{prime}^{{{exponent}}}" if self.tex else f"{prime}^{exponent}")

    def path(self, path: Path, side: int, moved: str) -> str:
        order = path.order
        return (
            f"{self.closed(path, side)} Hensel's lemma lifts it to a map of a residue disc "
            f"that keeps each point in its orbit, and whose derivative has order {order} modulo "
            f"{path.place.prime}. A point with a finite orbit would return after {order} "
            f"lap{'s' * (order > 1)}, but {moved} does not return modulo {self.power(path)}."
        )

    def loop(self, proof: kinds.Loop) -> str:
        path = proof.path
        first, shift = path.points[0], path.place.prime * proof.offset
        if self.value(path, first) == self.infinity:
            point = f"1/{self.x} = {shift}"
        else:
            point = f"{self.x} = " + (
                f"{self.value(path, first)} + {shift}" if path.extension else str(first + shift)
            )
        return f"{self.path(path, 0, self.math(point))} So that orbit is infinite. {self.trivial()}"

    def form(self, terms: Terms, side: int) -> str:
        name, degree = (self.x, self.y)[side], max(bidegree(terms))
        if not degree:
            return self.math(f"{name} = {self.infinity}")
        if len(terms) > 30:
            return f"the roots of a polynomial of degree {degree} in {self.math(name)}"
        return self.math(f"{self.show(terms, None)} = 0")

    def infinite_orbit(self, proof: kinds.InfiniteOrbit) -> str:
        start, chain = self.form(proof.start, 0), proof.chain
        text, moved = "", "the image of the start" if self.record.deflation else "the start"
        if chain:
            sets = ", then ".join(self.form(terms, 1 - k % 2) for k, terms in enumerate(chain))
            text = f"From {moved}, {start}, crossing the curve reaches {sets}. "
            moved = "a value of that last set"
        lap = self.path(proof.path, len(chain) % 2, moved)
        return f"{text}{lap} Hence the orbit of {start} is infinite."

    def unequal_ratios(self, proof: kinds.UnequalRatios) -> str:
        start = self.form(proof.start, 0)
        return (
            f"The factor {self.formula('h', proof.factor)} of {self.math(self.curve)} has the "
            f"bidegree {bidegree(proof.factor)}, which is not proportional to "
            f"{bidegree(self.terms)}. By Riemann and Hurwitz, this bounds the size of a finite "
            f"orbit. But {self.place(proof.place)}, the orbit of "
            f"{'the image of ' * bool(self.record.deflation)}{start} outgrows the bound. "
            f"Hence the orbit of {start} is infinite."
        )

    def finite_orbit(self, proof: kinds.FiniteOrbit) -> str:
        sets = [self.form(q, side) for side, forms in enumerate((proof.x, proof.y)) for q in forms]
        return (
            f"Each horizontal or vertical line among {', '.join(sets)} meets the curve "
            f"{self.math(self.curve + ' = 0')} only where it meets another of them. "
            f"Hence the orbit of {self.form(proof.start, 0)} is finite."
        )

    def by_docstring(self, proof: kinds.Proof) -> str:
        return f"{proof.__doc__} Hence the claim: {proof.claim.value}."


def describe(record: Record, tex: bool = False) -> str:
    writer = _Writer(record, tex)
    argument = getattr(writer, record.proof.kind.replace("-", "_"), writer.by_docstring)
    return f"{writer.opening()} {argument(record.proof)}"
