"""A certificate in sentences."""

import textwrap
from collections.abc import Callable
from typing import Any

from .._algebra.field import Terms, bidegree
from .._check.record import Record
from .._input.input_ring import InputRing
from .._runtime.sage import GF, ZZ, Infinity, PolynomialRing, latex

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
    def __init__(self, record: Record, tex: bool) -> None:
        self.record, self.proof, self.tex = record, record.proof, tex
        self.input_ring = InputRing.of(record)
        self.x, self.y = (self.show(v) for v in self.input_ring.ambient.gens())
        self.curve = "P" if record.deflation else "p"  # what the proof is about

    def show(self, value: Any) -> str:
        return str(latex(value)) if self.tex else str(value).replace("+Infinity", "infinity")

    def math(self, text: str) -> str:
        return f"${text}$" if self.tex else text.replace(" ", _TIE if len(text) < 50 else " ")

    def formula(self, name: str, top: Terms, bottom: Terms | None = None) -> str:
        """Return "name = ...", or a description if that would fill a page."""
        field = self.record.field
        if len(top) > 60 or max(map(abs, top.values()), default=0) > 10**200:
            size = max(bidegree(top), bidegree(bottom or {}))
            degree = f"degree {max(size)}" if bottom else f"bidegree {size}"
            return f"{self.math(name)} (of {degree}; it stands in the JSON form)"
        value = self.input_ring.fraction(
            field.to_polynomial(top), field.to_polynomial(bottom) if bottom else field.ring.one()
        )
        return self.math(f"{name} = {self.show(value)}")

    def opening(self) -> str:
        record, names = self.record, self.record.names
        clauses = []
        if record.field.degree > 1:
            modulus = PolynomialRing(ZZ, names.generator)(list(record.field.modulus))
            clauses.append(self.math(f"{self.show(modulus)} = 0"))
        if names.parameters:
            verb = "is transcendental" if len(names.parameters) == 1 else "are independent"
            clauses.append(f"{', '.join(map(self.math, names.parameters))} {verb}")
        where = ", where " + " and ".join(clauses) if clauses else ""
        text = f"Let {self.formula('p', record.polynomial)}{where}."
        if d := record.deflation:
            text += (
                f" It is the numerator of {self.math(f'P(u({self.x}), v({self.y}))')} for "
                f"{self.formula('P', d['polynomial'])}, {self.formula('u', *d['u'])} and "
                f"{self.formula('v', *d['v'])}."
            )
        return text

    def place(self) -> str:
        names, proof = self.record.names, self.proof
        values = list(zip(names.parameters, proof["values"]))
        if self.record.field.degree > 1:
            values.insert(0, (names.generator, proof["root"]))
        settings = ", ".join(self.math(f"{name} = {value}") for name, value in values)
        return f"modulo {proof['prime']}" + (f" (with {settings})" if values else "")

    def trivial(self) -> str:
        return (
            f"Hence only constants {self.math(f'f({self.x})')} and {self.math(f'g({self.y})')} "
            f"agree on the curve {self.math('p = 0')}."
        )

    def weights(self) -> str:
        *others, last = (self.math(str(tuple(w))) for w in self.proof["weights"])
        return f"{', '.join(others)} and {last}" if others else last

    def generator(self) -> str:
        record, proof, m = self.record, self.proof, self.math
        degree = max(bidegree(q)[0] for q in proof["f"])
        small = record.deflation["polynomial"] if record.deflation else record.polynomial
        inner = bidegree(record.polynomial)[0] // max(bidegree(small)[0], 1)
        return (
            f"For {self.formula('f', *proof['f'])} and {self.formula('g', *proof['g'])}, the "
            f"polynomial {m('p')} divides the numerator of {m('f - g')}. On the curve "
            f"{m(self.curve + ' = 0')} {self.place()}, the orbit of "
            f"{m(self.x + ' = ' + str(proof['start']))} has more than half as many values as a "
            f"pair of degree {degree // max(inner, 1)} in {m(self.x)} allows, so no pair of lower "
            f"degree exists. Hence {m('(f, g)')} generates {m('F(p)')}."
        )

    def repeated_factor(self) -> str:
        return (
            f"The square of {self.formula('h', self.proof['factor'])} divides "
            f"{self.math(self.curve)}, but the numerator of a non-zero {self.math('f - g')} has "
            f"no repeated factor in both variables. {self.trivial()}"
        )

    def edges(self) -> str:
        return (
            f"The Newton polygon of {self.math(self.curve)} has two edges whose outward normals "
            f"{self.weights()} have the same signs. {self.trivial()}"
        )

    def leading_part(self) -> str:
        record, (a, b) = self.record, self.proof["weights"][0]
        p = record.deflation["polynomial"] if record.deflation else record.polynomial
        top = max(a * e[0] + b * e[1] for e in p)
        part = {e: c for e, c in p.items() if a * e[0] + b * e[1] == top}
        return (
            f"For the weight {self.weights()}, the leading part of {self.math(self.curve)} is "
            f"{self.formula('L', part)}. It divides no binomial: its roots are repeated, or the "
            f"ratio of two of them is no root of unity. {self.trivial()}"
        )

    def multiplicities(self) -> str:
        return (
            f"The Newton polygon of {self.math(self.curve)} has edges with the outward normals "
            f"{self.weights()}. Each fixes a ratio between the multiplicities of "
            f"{self.math('f')} and {self.math('g')} at 0 and infinity, and the four ratios "
            f"contradict one another. {self.trivial()}"
        )

    def value(self, label: int) -> str:
        prime, degree = self.proof["prime"], max(len(self.proof["extension"]) - 1, 1)
        if label == prime**degree:
            return self.show(Infinity).lstrip("+")
        return self.show(PolynomialRing(ZZ, "w")(ZZ(label).digits(prime)))

    def path(self, side: int, moved: str) -> str:
        proof, m = self.proof, self.math
        names, labels = (self.x, self.y), proof["points"]
        stops = [
            m(f"{names[(k + side) % 2]} = {self.value(v)}")
            for k, v in enumerate(labels + labels[:1])
        ]
        if len(stops) > 17:
            stops[12:-2] = ["..."]
        extension = ""
        if proof["extension"]:
            modulus = PolynomialRing(GF(proof["prime"]), "w")(proof["extension"])
            extension = f" with {m(self.show(modulus) + ' = 0')}"
        order, exponent = proof["order"], proof["precision"]
        power = f"{proof['prime']}^{{{exponent}}}" if self.tex else f"{proof['prime']}^{exponent}"
        turns = any(a == b for a, b in zip(labels, labels[2:] + labels[:2]))
        how = "; at a double root it turns back by exchanging the two roots" if turns else ""
        return (
            f"On the curve {m(self.curve + ' = 0')} {self.place()}{extension}, the path "
            f"{', '.join(stops)} is closed{how}. "
            "Hensel's lemma lifts it to a map of a residue disc "
            f"that keeps each point in its orbit, and whose derivative has order {order} modulo "
            f"{proof['prime']}. A point with a finite orbit would return after {order} "
            f"lap{'s' * (order > 1)}, but {moved} does not return modulo {m(power)}."
        )

    def loop(self) -> str:
        proof = self.proof
        first, shift = proof["points"][0], proof["prime"] * proof["offset"]
        size = proof["prime"] ** max(len(proof["extension"]) - 1, 1)
        if first == size:
            point = f"1/{self.x} = {shift}"
        else:
            point = f"{self.x} = " + (
                f"{self.value(first)} + {shift}" if proof["extension"] else str(first + shift)
            )
        return f"{self.path(0, self.math(point))} So that orbit is infinite. {self.trivial()}"

    def form(self, terms: Terms, side: int) -> str:
        name = (self.x, self.y)[side]
        if not any(bidegree(terms)):
            return self.math(f"{name} = {self.show(Infinity).lstrip('+')}")
        if len(terms) > 30:
            return (
                f"the roots of a polynomial of degree {max(bidegree(terms))} in {self.math(name)}"
            )
        field = self.record.field
        return self.math(
            f"{self.show(self.input_ring.fraction(field.to_polynomial(terms), field.ring.one()))} = 0"
        )

    def infinite_orbit(self) -> str:
        start, chain = self.form(self.proof["start"], 0), self.proof["chain"]
        text, moved = "", "the image of the start" if self.record.deflation else "the start"
        if chain:
            sets = ", then ".join(self.form(terms, 1 - k % 2) for k, terms in enumerate(chain))
            text = f"From {moved}, {start}, crossing the curve reaches {sets}. "
            moved = "a value of that last set"
        return f"{text}{self.path(len(chain) % 2, moved)} Hence the orbit of {start} is infinite."

    def finite_orbit(self) -> str:
        sets = [
            self.form(terms, side) for side, key in enumerate("xy") for terms in self.proof[key]
        ]
        return (
            f"Each horizontal or vertical line among {', '.join(sets)} meets the curve "
            f"{self.math(self.curve + ' = 0')} only where it meets another of them. "
            f"Hence the orbit of {self.form(self.proof['start'], 0)} is finite."
        )


def describe(record: Record, tex: bool = False) -> str:
    writer = _Writer(record, tex)
    argument: Callable[[], str] = getattr(writer, record.kind.replace("-", "_"))
    return f"{writer.opening()} {argument()}"
