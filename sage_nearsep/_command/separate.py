"""``sage-nearsep POLYNOMIAL...``"""

import contextlib
import json
import os
import re
import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from .._check.record import to_data
from .._input.input_ring import InputRing
from .._input.reading import read, read_curve, variable_names
from .._output.prose import describe, wrap
from .._runtime import limits
from .._runtime.deadline import Deadline
from .._runtime.sage import QQ, NumberField, PolynomialRing, Ring, latex
from .._search.solver import check_algorithm, decide
from ..errors import UndecidedError
from . import BAD_INPUT, DONE, UNDECIDED, files, worse

FORMAT = "sage_nearsep.answer"
VERSION = 1


def _number_field(text: str) -> Ring:
    input_ring, ((top, bottom),) = read([text], None, Deadline(), count=1)
    if input_ring.names.variables and input_ring.field.is_rational and bottom.is_constant():
        polynomial = PolynomialRing(QQ, "x")(input_ring.field.gather(top, 0).list())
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
    for text, is_file in named:
        if not is_file:
            yield None, None, text
            continue
        try:
            count = 0
            for number, line in files.entries(text, options.encoding, limits.TEXT_LENGTH):
                count += 1
                yield text, number, line
            if not count:
                yield text, None, ValueError("the file holds no polynomial")
        except (OSError, UnicodeError) as error:
            yield (
                text,
                None,
                ValueError(f"cannot read the file: {getattr(error, 'strerror', error)}"),
            )


def _constants(input_ring: InputRing, tex: bool) -> str | None:
    """Say what the generator of the number field stands for."""
    field = input_ring.constants.parent
    if field is QQ:
        return None
    equation, name = field.polynomial().change_variable_name(field.variable_name()), field.gen()
    near = "" if field.coerce_embedding() is None else str(input_ring.constants.generator)
    if tex:
        return f"{latex(equation)} = 0" + (
            near and rf",\ {latex(name)} \approx {near.replace('?', '').replace('*I', 'i')}"
        )
    return f"{equation} = 0" + (near and f", {name} = {near}")


def _solve(text: str, options: Namespace, field: Ring | None) -> tuple[dict[str, Any], str]:
    """Return the JSON fields of an answer, and the answer as text or LaTeX."""
    deadline, tex = Deadline(options.timeout), options.format == "latex"
    input_ring, _, curve, _ = read_curve(
        files.require_decoded(text), options.variables, deadline, field=field
    )
    record, pair = decide(curve, input_ring.names, check_algorithm(options.algorithm), deadline)
    row: dict[str, Any] = {"status": record.claim, "certificate": to_data(record)}
    if pair is None:
        shown = r"\text{not near-separable}" if tex else "not near-separable"
    else:
        f, g = input_ring.pair(pair)
        where = _constants(input_ring, tex)
        row.update(f=str(f), g=str(g), where=where)
        shown = rf"f = {latex(f)}, \quad g = {latex(g)}" if tex else f"f = {f}, g = {g}"
        if where:
            shown += rf" \quad \text{{where }} {where}" if tex else f", where {where}"
    if options.proof and options.format != "json":
        shown += "\n" + (describe(record, tex=True) if tex else wrap("  " + describe(record), "  "))
    return row, shown


def _open_certificates(options: Namespace) -> Any:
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
        variable_names(options.variables, 2)
    field = None if options.field is None else _number_field(options.field)
    code = DONE
    with _open_certificates(options) as certificates:
        for path, number, text in _inputs(options):
            row: dict[str, Any] = {
                "format": FORMAT,
                "version": VERSION,
                "file": path,
                "line": number,
            }
            row["input"] = files.printable(text) if isinstance(text, str) else None
            row |= dict.fromkeys(("status", "f", "g", "where", "certificate", "message"))
            try:
                if isinstance(text, Exception):
                    raise text
                answer, shown = _solve(text, options, field)
                row |= answer
            except Exception as error:  # whatever one line does, the others get their answers
                is_open = isinstance(error, UndecidedError)
                code = worse(code, UNDECIDED if is_open else BAD_INPUT)
                message = files.printable(str(error) or type(error).__name__)
                row.update(status="undecided" if is_open else "error", message=message)
                shown = rf"\text{{{row['status']}}}" if options.format == "latex" else row["status"]
                place = "".join(f"{part}, " for part in (path, number and f"line {number}") if part)
                print(
                    f"sage-nearsep: {place[:-2]}{': ' if place else ''}{message}", file=sys.stderr
                )
            if certificates and row["certificate"]:
                print(json.dumps(row["certificate"]), file=certificates)
            if options.format == "json":
                print(json.dumps(row), flush=True)
            elif number is not None and options.format == "text":
                print(f"line {number}: {shown}", flush=True)
            elif number is not None or row["status"] not in ("error", "undecided"):
                print(shown, flush=True)
    return code
