"""The rows of a census file. The manual's page on formats describes them."""

import json
from typing import Any

from .._algebra.pencils import degree
from .._check.record import check_version, to_data
from .._runtime.sage import Infinity
from ..errors import UndecidedError
from .model import WalkModel

FORMAT = "sage_nearsep.census"
VERSION = 1
STATUSES = ("finite", "infinite", "undecided", "failed")
OPENING = json.dumps({"format": FORMAT})[:-1].encode()  # how every line starts

Row = dict[str, Any]
_OUTCOME = ("status", "orbit_size", "degrees", "invariants", "certificate", "message")


def heading(index: int, model: WalkModel | None) -> Row:
    """Return the part of a row that says which model it is about."""
    row = {
        "format": FORMAT,
        "version": VERSION,
        "index": index,
        "steps": None,
        "weights": None,
        "t": None,
    }
    if model is not None:
        row["steps"] = [list(step) for step in model.steps()]
        if model._is_weighted():
            row["weights"] = [str(weight) for weight in model.weights().values()]
        if model._t is not None:
            row["t"] = str(model._t)
    return row


def without_answer(status: str, message: str) -> Row:
    return {**dict.fromkeys(_OUTCOME), "status": status, "message": message}


def outcome(model: WalkModel, timeout: float | None) -> Row:
    """Return the rest of a row. Nothing that the model does wrong escapes as an exception."""
    try:
        record, pair = model._decided(timeout)
        row = {**dict.fromkeys(_OUTCOME), "status": "infinite", "certificate": to_data(record)}
        if pair or record.kind == "repeated-factor":
            size = model.orbit_size(timeout)
            if size is not Infinity:
                row.update(status="finite", orbit_size=int(size))
        if pair:
            row.update(
                degrees=[*map(degree, pair)], invariants=[*map(str, model._input_ring.pair(pair))]
            )
    except UndecidedError as error:
        return without_answer("undecided", str(error))
    except Exception as error:
        return without_answer("failed", f"{type(error).__name__}: {error}")
    return row


def validate(row: Any) -> Row:
    check_version(row, FORMAT, VERSION, "census row")
    keys = [*heading(0, None), *_OUTCOME]
    if any(key not in row for key in keys) or row["status"] not in STATUSES:
        raise ValueError(f"malformed census row: it needs {', '.join(keys)}")
    return row


def parse(line: bytes, where: str) -> Row:
    try:
        return validate(json.loads(line))
    except (json.JSONDecodeError, UnicodeError, RecursionError):
        raise ValueError(f"{where}: not a census row; it is not valid JSON") from None
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None
