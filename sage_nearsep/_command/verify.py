"""``sage-nearsep verify FILE...``"""

import itertools
import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from .._algebra.field import bidegree
from .._check.record import check_version, from_data, parse_json
from .._output.prose import describe, wrap
from .._runtime import limits
from .._runtime.deadline import Deadline
from ..certificate import Certificate
from ..errors import UndecidedError
from ..walks import _rows
from ..walks.model import WalkModel
from . import BAD_INPUT, DONE, INVALID, UNDECIDED, files, separate, worse


def _documents(path: str, encoding: str | None) -> Iterator[tuple[int, str]]:
    """Yield each line, or the whole file if it is one JSON text over several lines."""
    lines = files.lines(path, encoding, limits.CERTIFICATE_LENGTH)
    for number, line in lines:
        if line in ("{", "["):
            for _, more in lines:
                line += more
                if len(line) > limits.CERTIFICATE_LENGTH:
                    break
        yield number, line


def _row_flaw(row: dict[str, Any], certificate: Certificate) -> str | None:
    """Return what a census row says that its valid certificate does not."""
    record = certificate._record
    degrees = size = None
    if record.kind == "generator":
        degrees = [
            max(bidegree(q)[side] for q in record.proof[key]) for side, key in enumerate("fg")
        ]
        size = degrees[0] * bidegree(record.polynomial)[1]
    stated = row["status"], row["degrees"], row["orbit_size"]
    proved = "finite" if size else "infinite", degrees, size
    if record.claim.endswith("orbit") or (record.kind != "repeated-factor" and stated != proved):
        return "the row's verdict is not the certificate's"
    if record.field.degree == 1:  # algebraic weights are recorded only as they print
        weights = dict(zip(map(tuple, row["steps"]), row["weights"] or itertools.repeat(1)))
        model = WalkModel(weights, row["t"])
        if model._curve.terms != record.polynomial and not certificate.verify(model.kernel()):
            return "the certificate is about another model"
    return None


def _check(data: Any, options: Namespace) -> tuple[int, str]:
    kind = data.get("format") if isinstance(data, dict) else None
    row = _rows.validate(data) if kind == _rows.FORMAT else None
    if kind == separate.FORMAT:
        check_version(data, separate.FORMAT, separate.VERSION, "line of answers")
    if kind in (_rows.FORMAT, separate.FORMAT):
        if data.get("status") in ("undecided", "failed", "error"):
            return UNDECIDED, f"no certificate ({data['status']})"
        data = data.get("certificate")
    certificate = Certificate(from_data(data))
    flaw = certificate._flaw(options.polynomial, options.variables, Deadline(options.timeout))
    if row and not flaw:
        flaw = _row_flaw(row, certificate)
    if flaw:
        return INVALID, f"INVALID: {flaw}"
    proof = "\n" + wrap("  " + describe(certificate._record), "  ") if options.proof else ""
    return DONE, f"valid: {certificate.claim()}{proof}"


def run(options: Namespace) -> int:
    code = DONE

    def report(where: str, error: object, severity: int = BAD_INPUT) -> int:
        print(f"sage-nearsep: {where}: {error}", file=sys.stderr)
        return worse(code, severity)

    for path in options.files:
        count = 0
        try:
            for number, text in _documents(path, options.encoding):
                count += 1
                where = f"{path}, line {number}"
                try:
                    data = parse_json(text)
                    for item in data if isinstance(data, list) and data else [data]:
                        result, message = _check(item, options)
                        code = worse(code, result)
                        print(f"{where if len(options.files) > 1 else f'line {number}'}: {message}")
                except UndecidedError as error:
                    code = report(where, error, UNDECIDED)
                except (TypeError, ValueError) as error:
                    code = report(where, error)
        except BrokenPipeError:
            raise
        except (OSError, UnicodeError) as error:
            code = report(path, f"cannot read the file: {getattr(error, 'strerror', error)}")
        else:
            code = code if count else report(path, "the file holds no certificate")
    return code
