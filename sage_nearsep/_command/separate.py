"""``sage-nearsep POLYNOMIAL...`` and ``sage-nearsep decouple R POLYNOMIAL...``"""

import contextlib
import dataclasses
import json
import os
import re
import shlex
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from typing import Any

from .._check.encoding import to_data
from .._check.lines.answers import Answer, listed
from .._check.record import Record
from .._input.constants import Roots
from .._input.input_ring import InputRing
from .._input.reading import read, read_curve, read_decoupling
from .._input.statements import items
from .._input.walks.steps import looks_like_steps
from .._output.functions import paper_latex
from .._output.prose import describe
from .._output.typeset import latex_name, wrap
from .._runtime import limits
from .._runtime.calls import protected
from .._runtime.deadline import Deadline
from .._runtime.sage import QQ, NumberField, PolynomialRing, Ring, latex
from .._search.decoupling import check_max_degree, decide_decoupling
from .._search.separation.solver import check_algorithm, decide, functions
from .._text.spelling import equation_of
from .._text.vocabulary import sides_of, warn
from . import DONE, UNDECIDED, files, outcome_of, worse
from .lists import entries


def _number_field(text: str) -> Ring:
    """Return the field of the option --field."""
    input_ring, ((top, bottom),) = read([text], None, Deadline.current(), count=1, equations=1)
    if input_ring.names.variables and input_ring.field.is_rational and bottom.is_constant():
        polynomial = PolynomialRing(QQ, "x")(input_ring.field.to_univariate(top, 0).list())
        if 1 < polynomial.degree() <= limits.FIELD_DEGREE and polynomial.is_irreducible():
            return NumberField(polynomial.monic(), input_ring.names.variables[0])
    raise ValueError(
        f"--field needs an irreducible polynomial over QQ of degree 2 to {limits.FIELD_DEGREE}, "
        "such as a^2 + 1"
    )


def _inputs(options: Namespace) -> Iterator[tuple[str | None, int | None, str | Exception]]:
    """Yield the file, the line number and the text of each polynomial."""
    named = [(path, True) for path in options.file] + [
        (text, text == "-" or os.path.isfile(text) or bool(re.search(r"\.[A-Za-z]{2,5}$", text)))
        for text in options.input
    ]
    whole = " ".join(text.strip() for text, is_file in named if not is_file)
    if len(whole) < 1000 and looks_like_steps(whole):
        warn(
            "this command takes polynomials; for the walks with these steps, write: "
            f"sage-nearsep walk {shlex.quote(whole)}"
        )
    for text, is_file in named:
        if not is_file:
            yield from ((None, None, q) for _, q in items(text) or [(0, text)])
            continue
        try:
            count = 0
            for number, entry, problem in entries(text, options.encoding, lists=True):
                count += 1
                yield text, number, ValueError(problem) if problem else entry
            if not count:
                yield text, None, ValueError("the file holds no polynomial")
        except (OSError, UnicodeError) as error:
            yield (text, None, ValueError(files.reason_of(error)))


def _constants(input_ring: InputRing, tex: bool) -> str | None:
    """Say what the generator of the field stands for."""
    field = input_ring.constants.parent
    if field is QQ:
        names = input_ring.names
        if tex:
            parameters = tuple(map(latex_name, names.parameters))
            names = names._replace(parameters=parameters, generator=latex_name(names.generator))
        is_named = input_ring.field.degree > 1 and not input_ring.is_symbolic
        return equation_of(input_ring.field.modulus, names, tex) if is_named else None
    equation, name = field.polynomial().change_variable_name(field.variable_name()), field.gen()
    near = "" if field.coerce_embedding() is None else str(input_ring.constants.generator)
    if tex:
        return f"{latex(equation)} = 0" + (
            near and rf",\ {latex(name)} \approx {near.replace('?', '').replace('*I', 'i')}"
        )
    return f"{equation} = 0" + (near and f", {name} = {near}")


def _words(text: str, tex: bool) -> str:
    return rf"\text{{{text}}}" if tex else text


def _listed(names: Iterable[str], between: str, tex: bool) -> str:
    return ", ".join(map(latex_name, names)) if tex else between.join(names)


@protected
def _decided(text: str, options: Namespace, field: Ring | None) -> tuple[InputRing, Record, Any]:
    """Return the certificate, with the two functions as fractions if there are any."""
    deadline = Deadline(options.timeout)
    if options.r is None:
        input_ring, _, curve, _ = read_curve(
            text, options.variables, deadline, field=field, plane=False
        )
        verdict = decide(curve, input_ring.names, check_algorithm(options.algorithm), deadline)
        return input_ring, verdict.record, functions(curve.field, verdict)
    input_ring, _, curve, (r,) = read_decoupling(
        options.r, text, options.variables, deadline, field
    )
    limit = check_max_degree(options.max_degree)
    record, pair = decide_decoupling(curve, r, input_ring.names, deadline, limit)
    return (
        input_ring,
        record,
        pair and [curve.field.to_multivariate(h, k) for k, h in enumerate(pair)],
    )


@protected
def _solve(answer: Answer, text: str, options: Namespace, field: Ring | None) -> tuple[Answer, str]:
    """Return the answer with its verdict, and the verdict as text or LaTeX."""
    input_ring, record, pair = _decided(files.require_decoded(text), options, field)
    names, tex = record.names, options.format == "latex"
    if field is not None and isinstance(input_ring.constants, Roots):
        answer = dataclasses.replace(answer, field=options.field)
    if input_ring.is_symbolic and options.format == "json":  # a line names its field's generator
        input_ring = InputRing.of(record.modulus, names)
    where, status = _constants(input_ring, tex), record.claim.value
    answer = dataclasses.replace(
        answer, status=status, where=where, certificate=record, variables=listed(names)
    )
    if pair is None:
        shown = _words(status, tex)
        if names.parameters:
            sides = _words(" and ", tex).join(_listed(side, " ", tex) for side in names.sides)
            shown += f"{_words(' in ', tex)}{sides}{_words(', for transcendental ', tex)}"
            shown += _listed(names.parameters, ", ", tex)
    else:
        f, g = input_ring.fractions(pair)
        answer = dataclasses.replace(answer, f=str(f), g=str(g))
        first, second = (paper_latex(input_ring, *h) for h in pair) if tex else ("", "")
        shown = rf"f = {first}, \quad g = {second}" if tex else f"f = {f}, g = {g}"
        if where:
            shown += rf" \quad \text{{where }} {where}" if tex else f", where {where}"
        if hidden := [n for n in names.parameters if n not in re.findall(r"\w+", f"{f} {g}")]:
            shown += _words(", for transcendental ", tex) + _listed(hidden, ", ", tex)
    if options.proof and options.format != "json":
        shown += "\n" + (describe(record, tex=True) if tex else wrap("  " + describe(record), "  "))
    return answer, shown


def _open_certificates(options: Namespace) -> Any:
    """Open the file of --certificates, unless that would lose something."""
    path = options.certificates
    if path is None:
        return contextlib.nullcontext()
    if os.path.isfile(path) and os.path.getsize(path):
        sources = filter(os.path.isfile, [*options.file, *options.input])
        if any(os.path.samefile(path, source) for source in sources):
            raise ValueError(f"{path} is also an input; choose another file for the certificates")
        if not options.force:
            raise ValueError(f"{path} exists; pass --force to replace it")
    return open(path, "w", encoding="ascii", buffering=1)


def run(options: Namespace) -> int:
    if not options.input and not options.file:
        raise ValueError("give a polynomial, a file, or - for standard input; see --help")
    if options.variables is not None:
        sides_of(options.variables)
    field = None if options.field is None else _number_field(options.field)
    code = DONE
    with _open_certificates(options) as certificates:
        for path, number, text in _inputs(options):
            answer = Answer(
                path,
                number,
                files.printable(text) if isinstance(text, str) else None,
                "",
                r=options.r,
            )
            try:
                if isinstance(text, Exception):
                    raise text
                answer, shown = _solve(answer, text, options, field)
            except Exception as error:  # whatever one line does, the others get their answers
                own, message = outcome_of(error)
                code, message = worse(code, own), files.printable(message)
                status = "undecided" if own == UNDECIDED else "error"
                answer = dataclasses.replace(answer, status=status, message=message)
                shown = rf"\text{{{status}}}" if options.format == "latex" else status
                place = "".join(f"{part}, " for part in (path, number and f"line {number}") if part)
                print(
                    f"sage-nearsep: {place[:-2]}{': ' if place else ''}{message}", file=sys.stderr
                )
            if certificates and answer.certificate:
                print(json.dumps(to_data(answer.certificate)), file=certificates)
            if options.format == "json":
                print(json.dumps(answer.to_data()), flush=True)
            elif number is not None and options.format == "text":
                print(f"line {number}: {shown}", flush=True)
            elif number is not None or answer.certificate:
                print(shown, flush=True)
    return code
