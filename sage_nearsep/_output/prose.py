"""A certificate in sentences."""

import dataclasses
from collections.abc import Sequence

from .._arith.places import Place
from .._arith.terms import Terms, bidegree, leading_part
from .._check import kinds
from .._check.loops import Path
from .._check.record import Record
from .._check.walks.record import AnyRecord, ModelRecord
from .._text.spelling import equation_of, univariate
from .formulas import formulas
from .pages import latex_of
from .typeset import latex_name, tied
from .walks import WRITERS
from .walks.writer import Style


class Text(str):
    """A string that the prompt shows as it is printed."""

    def __repr__(self) -> str:
        return str(self)


class _Writer:
    """Each kind of proof has the method of its name. One without gets its docstring."""

    def __init__(self, record: Record, tex: bool) -> None:
        self.record, self.tex, self.show_all = record, tex, formulas(record, tex)
        self.show, names = self.show_all, record.names
        if not names.is_plane:  # the proof is about a plane curve, which needs names of its own
            u, v = (
                next(n for n in (c * k for k in range(1, 99)) if n not in names.of_exponents())
                for c in "uv"
            )
            plane = names._replace(variables=(u, v), further=((), ()))
            self.show = formulas(dataclasses.replace(record, names=plane), tex)
        rest = (0,) * len(names.parameters)
        self.x, self.y = (self.show({(*e, *rest): 1}, None) for e in ((1, 0, 0), (0, 1, 0)))
        self.curve = "P" if record.deflation else "h" if record.part else "p"  # of the proof
        self.terms = (
            record.deflation.polynomial if record.deflation else record.part or record.polynomial
        )
        self.r = "R" if record.deflation else "r"
        self.infinity = r"\infty" if tex else "infinity"

    def math(self, text: str) -> str:
        return f"${text}$" if self.tex else tied(text)

    def name(self, name: str) -> str:
        return latex_name(name) if self.tex else name

    def formula(
        self, name: str, top: Terms, bottom: Terms | None = None, is_plane: bool = True
    ) -> str:
        """Return "name = ...", or a description if that would fill a page."""
        parts = top, bottom or {}
        if any(len(q) > 60 or max(map(abs, q.values()), default=0) > 10**200 for q in parts):
            size = max(map(bidegree, parts))
            degree = f"degree {max(size)}" if bottom else f"bidegree {size}"
            degree = degree if is_plane or self.record.names.is_plane else f"{len(top)} terms"
            return f"{self.math(name)} (of {degree}; it stands in the JSON form)"
        return self.math(f"{name} = {(self.show if is_plane else self.show_all)(top, bottom)}")

    def opening(self) -> str:
        record, names, m = self.record, self.record.names, self.math
        clauses, given = [], "h" if record.part else "p"
        if len(record.modulus) > 2:
            a = self.name(names.generator)
            clauses.append(
                m(
                    equation_of(
                        record.modulus,
                        names._replace(
                            generator=a, parameters=tuple(map(self.name, names.parameters))
                        ),
                        self.tex,
                    )
                )
            )
        if names.parameters:
            verb = "is transcendental" if len(names.parameters) == 1 else "are independent"
            clauses.append(f"{', '.join(m(self.name(n)) for n in names.parameters)} {verb}")
        where = ", where " + " and ".join(clauses) if clauses else ""
        function = f" and {self.formula('r', *record.r)}" if record.r else ""
        text = f"Let {self.formula('p', record.polynomial, None, False)}{function}{where}."
        if not names.is_plane:
            text += f" The two sides are {m(self.side(0))} and {m(self.side(1))}."
        if record.part:
            text += (
                f" It is enough to look at the factor {self.formula('h', record.part)} of {m('p')}."
            )
        if d := record.deflation:
            u, v = ("u", "v") if names.is_plane else (self.x, self.y)
            value = f"P(u({self.x}), v({self.y}))" if names.is_plane else f"P({u}, {v})"
            text += (
                f" {'It' if names.is_plane and not record.r else 'The polynomial ' + m(given)} "
                f"is the numerator of {m(value)} for {self.formula('P', d.polynomial)}, "
                f"{self.formula(u, *d.u, False)} and {self.formula(v, *d.v, False)}."
            )
            if record.r and not isinstance(record.proof, kinds.Rectangle):
                text += (
                    f" Let {m('R')} be the sum of {m('r')} over the fibres of {m('u')} and "
                    f"{m('v')}. If {m('r')} decouples, then {m('R')} does on {m('P = 0')}."
                )
        return text

    def side(self, side: int) -> str:
        names = self.record.names
        return (
            (self.x, self.y)[side]
            if names.is_plane
            else ", ".join(map(self.name, names.sides[side]))
        )

    def place(self, place: Place) -> str:
        names = self.record.names
        values = list(zip(names.parameters, place.values))
        if len(self.record.modulus) > 2:
            values.insert(0, (names.generator, place.root))
        settings = ", ".join(self.math(f"{self.name(name)} = {value}") for name, value in values)
        return f"modulo {place.prime}" + (f" (with {settings})" if values else "")

    def trivial(self) -> str:
        f, g = self.math(f"f({self.side(0)})"), self.math(f"g({self.side(1)})")
        where = "the curve" if self.record.names.is_plane else "the hypersurface"
        return f"Hence only constants {f} and {g} agree on {where} {self.math('p = 0')}."

    def weights(self, weights: Sequence[tuple[int, int]]) -> str:
        *others, last = (self.math(str(w)) for w in weights)
        return f"{', '.join(others)} and {last}" if others else last

    def generator(self, proof: kinds.Generator) -> str:
        m, degree = self.math, max(bidegree(q)[0] for q in proof.f)
        inner = bidegree(self.record.polynomial)[0] // max(bidegree(self.terms)[0], 1)
        inner, p = (inner, "p") if self.record.names.is_plane else (1, "P")
        return (
            f"For {self.formula('f', *proof.f)} and {self.formula('g', *proof.g)}, the "
            f"polynomial {m(p)} divides the numerator of {m('f - g')}. On the curve "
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

    def closed(self, path: Path, side: int = 0, curve: str = "") -> str:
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
        elif isinstance(self.record.proof, kinds.InfiniteOrbit) and any(
            a == b for a, b in zip(labels, labels[2:] + labels[:2])
        ):
            how = "; at a double root it turns back by exchanging the two roots"
        return (
            f"On the curve {m(f'{curve or self.curve} = 0')} {self.place(path.place)}{extension}, "
            f"the path {', '.join(stops)} is closed{how}."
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
            f"circuit{'s' * (order > 1)}, but {moved} does not return modulo {self.power(path)}."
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

    def multiplier(self, proof: kinds.Multiplier) -> str:
        values = ", ".join(map(str, proof.points))
        return (
            f"{self.closed(proof.path)} It stays closed modulo {self.power(proof.path)} with the "
            f"values {values}. So Hensel's lemma lifts it to a map with a fixed point, and the "
            f"derivative there is no root of unity, even modulo {self.power(proof.path)}. The "
            f"points nearby never return, and their orbits are infinite. {self.trivial()}"
        )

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
            text = f"From {moved}, {start}, passing to the neighbours reaches {sets}. "
            moved = "a value of that last set"
        moved_point = self.path(proof.path, len(chain) % 2, moved)
        return f"{text}{moved_point} Hence the orbit of {start} is infinite."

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

    def jacobian(self, proof: kinds.Jacobian) -> str:
        m, (*others, last) = self.math, (self.math(str(q)) for q in proof.others)
        return (
            f"Give {m(self.side(1 - proof.side))} the values {', '.join(others)} and {last} in "
            f"turn. Two ratios of the three polynomials have a Jacobian of rank 2 at "
            f"{m(str(proof.point))} {self.place(proof.place)}. If {m('p')} were near-separable, "
            f"both would be functions of one function. {self.trivial()}"
        )

    def decoupling(self, proof: kinds.Decoupling) -> str:
        m = self.math
        return (
            f"For {self.formula('f', *proof.f)} and {self.formula('g', *proof.g)}, the polynomial "
            f"{m('p')} divides the numerator of {m('r - f + g')}. Hence {m('r')} decouples."
        )

    def impossible(self) -> str:
        return f"Hence {self.math('r')} does not decouple."

    def finite_fibre(self, proof: kinds.FiniteFibre) -> str:
        m = self.math
        return (
            f"The functions {self.formula('f', *proof.f)} and {self.formula('g', *proof.g)} agree "
            f"on the curve {m(self.curve + ' = 0')}. Take its points at which both are "
            f"{proof.value} {self.place(proof.place)}. By linear algebra, {m(self.r)} is there no "
            f"function of {m(self.x)} minus one of {m(self.y)}. {self.impossible()}"
        )

    def closed_path(self, proof: kinds.ClosedPath) -> str:
        m = self.math
        return (
            f"{self.closed(proof.path)} Hensel's lemma lifts it to a map with one fixed point, "
            f"where the derivative is no root of unity. So a solution {m('f')} has no pole there, "
            f"and the alternating sum of {m(self.r)} along the path would be 0. It is not 0 modulo "
            f"{proof.path.place.prime}. {self.impossible()}"
        )

    def polar_parts(self, proof: kinds.PolarParts) -> str:
        m = self.math
        return (
            f"{self.closed(proof.path)} The two involutions compose to a translation of "
            f"this curve of bidegree {m('(2, 2)')}. So the polar parts of a difference "
            f"{m('f - g')}, with alternating signs, cancel along the path. Those of {m(self.r)} do "
            f"not, and its poles stay apart modulo {proof.place.prime}. {self.impossible()}"
        )

    def rectangle(self, proof: kinds.Rectangle) -> str:
        m = self.math
        return (
            f"{self.closed(proof.path, 0, 'h' if self.record.part else 'p')} Its values of "
            f"{m(self.x)} share their {m('u')}, or those of {m(self.y)} their {m('v')}, so all its "
            f"lifts are closed. The alternating sum of a difference {m('f - g')} vanishes along "
            f"them, but that of {m('r')} does not. {self.impossible()}"
        )

    def moving_path(self, proof: kinds.MovingPath) -> str:
        m, (top, bottom) = self.math, proof.end
        is_shift = any(not e[0] for e in top)
        is_closed = {(e[0] + 1, *e[1:]): c for e, c in bottom.items()} == top
        end, need = (
            ("z + 1", "have poles that cancel along their integer translates")
            if is_shift
            else ("z", "be 0")
            if is_closed
            else ("c z", "have no constant term")
        )
        return (
            f"The certificate lists {len(proof.functions)} rational functions of {m('z')}, which "
            f"form a path on the curve {m(self.curve + ' = 0')}. The path ends where it starts, "
            f"but with {m(end)} in the place of {m('z')}. If {m(self.r)} were {m('f - g')}, its "
            f"alternating sum along the path would {need}, and that is not so. {self.impossible()}"
        )

    def by_docstring(self, proof: kinds.Proof) -> str:
        return f"{proof.__doc__} Hence the claim: {proof.claim.value}."


def describe(record: AnyRecord, tex: bool = False) -> str:
    """Return a certificate's paragraphs: one on each line, or in LaTeX with empty lines between."""
    if isinstance(record, ModelRecord):
        paragraphs = WRITERS[record.proof.kind](record, Style(tex)).proof_paragraphs()
        return latex_of(paragraphs) if tex else "\n".join(paragraphs)
    writer = _Writer(record, tex)
    argument = getattr(writer, record.proof.kind.replace("-", "_"), writer.by_docstring)
    between = "\n\n" if tex else " "
    return f"{writer.opening()}{between}{argument(record.proof)}"
