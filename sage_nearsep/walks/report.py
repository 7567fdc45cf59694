"""All that the package knows of a model, on one page."""

import base64
import html
import json
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .. import _saving
from .._arith.meter import Meter
from .._arith.places import RATIONALS
from .._check import encoding
from .._check.lines import reports
from .._check.walks.nature import Answers, Nature
from .._check.walks.record import certificate_data
from .._check.walks.steps import Step
from .._output.typeset import escaped, wrap
from .._runtime.calls import protected, protected_methods
from .._runtime.deadline import Deadline, seconds
from .._runtime.sage import SageObject
from .._search.walks import angles
from ..errors import UndecidedError
from ._census import rows
from ._census.tasks import task_of
from ._kernel import kernel_of
from ._sections import Paragraphs, Sections

_COUNTS = 10


@protected
def _within(timeout: float | None, compute: Callable[[], Any]) -> Any:
    """Return a result, or the error that says why there is none. The timeout is its own."""
    Deadline(timeout)
    try:
        return compute()
    except (ValueError, UndecidedError) as error:
        return error


def _reason(error: Exception) -> str:
    """Return an error in one line, without its account of the search and its advice."""
    if isinstance(error, UndecidedError):
        return re.sub(r" \(.*", "", str(error).split(". ")[0]).capitalize() + "."
    return f"This does not apply: {re.split('; (?:ask|use|give) ', str(error))[0].rstrip('.')}."


@protected_methods()
class Report(SageObject):
    r"""
    The page that :meth:`WalkModel.report` returns.

    It prints as text. ``latex`` gives paragraphs for a paper, and a notebook shows it with formulas
    and with a picture of the steps.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: print(latex(WalkModel("kreweras").report()))
        \paragraph{Steps.} $(-1, 0)$, $(0, -1)$, $(1, 1)$, so that $S = x y + \frac{1}{y} +
        \frac{1}{x}$. ...
    """

    def __init__(self, model: Any, start: Step, timeout: float | None) -> None:
        seconds(timeout)
        self._model, self._start, self._timeout = model, start, timeout
        self._sections = Sections(model, start, _COUNTS)
        self._parts: dict[str, Paragraphs | Exception] = {
            title: _within(timeout, compute) for title, compute in self._sections.all().items()
        }

    def __reduce__(self) -> tuple[Any, ...]:
        return _saving.reduce("walks.WalkModel.report", self._model, self._start, self._timeout)

    def _is_undecided(self) -> bool:
        return any(isinstance(part, UndecidedError) for part in self._parts.values())

    def _written(self, tex: bool, text: Callable[[str], str] = str) -> list[tuple[str, list[str]]]:
        return [
            (title, [text(_reason(part))] if isinstance(part, Exception) else part(tex))
            for title, part in self._parts.items()
        ]

    def _repr_(self) -> str:
        blocks = []
        for title, (first, *others) in self._written(False):
            lines = wrap("\n".join([f"{title}: {first}", *others]), "  ")
            blocks.append(lines.lstrip())
        return "\n".join(blocks)

    def _latex_(self) -> str:
        parts = self._written(True, escaped)
        return "\n\n".join(
            rf"\paragraph{{{title}.}} " + "\n\n".join(texts) for title, texts in parts
        )

    def _repr_html_(self) -> str:
        with tempfile.TemporaryDirectory() as folder:
            self._model.plot().save(str(path := Path(folder) / "steps.png"))
            picture = base64.b64encode(path.read_bytes()).decode()
        blocks = [f'<img src="data:image/png;base64,{picture}" alt="The steps" width="180">']
        for title, texts in self._written(True):
            for k, text in enumerate(texts):
                text = re.sub(
                    r"\\(begin|end)\{center\}", "", html.escape(text.replace(r"\'e", "é"))
                )
                text = re.sub(r"\$([^$]*)\$", r"\\(\1\\)", text)
                heading = "" if k else f"<b>{title}.</b> "
                blocks.append(f'<p style="overflow-x: auto">{heading}{text}</p>')
        return "\n".join(blocks)

    def _numbers(self) -> dict[str, Any]:
        """Return the counts and the exponent, which the JSON form has for rational weights."""
        found: dict[str, Any] = dict.fromkeys(("counts", "exponent", "angle"))
        record = self._sections.records.get("nature")
        if record and record.model.modulus == RATIONALS and record.model.is_numeric:
            if not isinstance(self._parts["Counts"], Exception):
                found["counts"] = reports.first_counts(record.model, _COUNTS, Meter())
            if not isinstance(self._parts["Exponent"], Exception):
                angle = angles.decide_angle(record.model, 0, Deadline())
                found |= {
                    "exponent": reports.exponent_text(angle),
                    "angle": encoding.proof_data(angle),
                }
        return found

    def to_json(self) -> str:
        r"""
        Return the report as one line of JSON, with its certificates.

        ``sage-nearsep verify`` checks each statement on that line. What does not apply, or has run
        out of time, is ``null``.

        EXAMPLES::

            sage: import json
            sage: from sage_nearsep.walks import WalkModel
            sage: data = json.loads(WalkModel("kreweras").report().to_json())
            sage: data["version"], data["orbit_size"], data["exponent"], data["algebraic"]
            (1, 6, '-5/2', True)
        """
        task, settings = task_of(0, kernel_of(self._model)), rows.Settings(self._timeout, False)
        if isinstance(failure := self._parts["Invariants"], Exception):
            line = rows.failure(task.heading, failure, settings)
        else:
            *_, (line,) = rows.classify([task], settings)
        data = json.loads(line) | {"format": reports.FORMAT, "version": reports.VERSION}
        del data["index"]
        data["start"] = list(self._start)
        verdict, records = self._sections.decoupling, self._sections.records
        data["decouples"] = verdict and verdict.pair is not None
        data["decoupling"] = verdict and rows.texts_of(verdict)
        data["decoupling_certificate"] = verdict and encoding.to_data(verdict.record)
        proof = records["nature"].proof if "nature" in records else None
        data |= (proof.answers if isinstance(proof, Nature) else Answers())._asdict()
        for key in "nature", "catalytic", "algebraic":
            data[f"{key}_certificate"] = certificate_data(records[key]) if key in records else None
        return json.dumps(data | self._numbers())
