"""All that the package knows of a model, on one page."""

import base64
import html
import json
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from .. import _saving
from .._check.lines import reports
from .._check.walks.steps import Step, large_steps
from .._output.pages import html_of, latex_of
from .._output.typeset import wrap
from .._runtime.calls import protected, protected_methods
from .._runtime.deadline import Deadline, seconds
from .._search.walks.angles import is_huge
from ..errors import NotApplicableError, TooLargeError, UndecidedError
from ._census import rows
from ._census.tasks import task_of
from ._report_parts import NAMES, Parts
from .result import WalkResult

# The keys that a report has beside those of a census row.
_KEYS = (
    *("decouples", "decoupling", "decoupling_certificate", "algebraic", "d_finite", "d_algebraic"),
    *("nature_certificate", *reports.EQUATIONS, "counts", "exponent", "angle"),
)
_SAME_SEARCH = {
    "algebraic_equation": "excursion_equation",
    "differential_equation": "algebraic_equation",
    "recurrence": "differential_equation",
}
_FAILURES: dict[str, type[Exception]] = {
    "undecided": UndecidedError,
    "does not apply": NotApplicableError,
    "too large": TooLargeError,
}


class _Part(NamedTuple):
    """A part as it is written. With a ``failure``, the value is the arguments of that error."""

    value: Callable[[], Any]
    text: list[str]
    tex: list[str]
    keys: dict[str, Any]
    failure: str | None = None


def _chosen(parts: Any, has_large_steps: bool) -> list[str]:
    """Return the names of the parts that a user asks for, in the order of the page."""
    if parts is None:
        return [name for name in NAMES if name != ("group" if has_large_steps else "orbit")]
    if not isinstance(parts, Iterable):
        raise TypeError(f"parts must be a list of names, such as ['nature'], not {parts!r}")
    words = parts.split(",") if isinstance(parts, str) else parts
    names = [re.sub(r"[\s-]+", "_", str(word).strip().lower()) for word in words]
    for name in names or [""]:
        if name not in NAMES:
            raise ValueError(f"a report has no part {name!r}; its parts are {', '.join(NAMES)}")
    return [name for name in NAMES if name in names]


def _title(name: str) -> str:
    return name.replace("non_", "non-").replace("_", " ").capitalize()


@protected_methods(plain=("__init__",))
class Report(WalkResult):
    r"""
    The page that :meth:`WalkModel.report` returns.

    It prints as text, and a notebook shows it with formulas and with a picture of the steps.
    ``latex`` gives paragraphs for a paper, which needs the package ``amsmath``; they leave out the
    parts that have no result. A formula of more than 2,000 characters is abridged.

    The parts are ``"steps"``, ``"counts"``, ``"kernel_equation"``, ``"group"`` or for large steps
    ``"orbit"``, ``"invariants"``, ``"decoupling"``, ``"exponent"``, ``"nature"``,
    ``"non_negative_part"``, ``"catalytic_equation"``, and ``"excursion_equation"`` for the walks
    that return to their start. For the walks with a free end, there are also
    ``"algebraic_equation"``, ``"differential_equation"``, ``"recurrence"`` and ``"asymptotics"``.

    ``R[name]`` is what the model's method for that part returns, or raises that method's error. For
    an infinite group it is ``None``, and for the non-negative part it is the certificate.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: R = WalkModel("kreweras").report(parts=["exponent", "decoupling"])
        sage: list(R), R["exponent"]
        (['decoupling', 'exponent'], -5/2)
        sage: print(latex(R))
        \paragraph{Decoupling.} On the kernel's curve, $x y$ is $f(x) - g(y)$ with
        \[ f(x) = \frac{1}{t} - \frac{1}{x} \qquad \text{and} \qquad g(y) = \frac{1}{y}. \]
        ...
    """

    def __init__(
        self, model: Any, start: Step, timeout: float | None, parts: dict[str, _Part]
    ) -> None:
        super().__init__(model, start)
        self._timeout, self._parts = timeout, parts

    @classmethod
    def _of(cls, model: Any, start: Step, timeout: float | None, parts: Any) -> "Report":
        seconds(timeout)
        report = cls(model, start, timeout, {})
        for name in _chosen(parts, bool(large_steps(model.steps()))):
            # A search that has run out of time is not made again for a later part.
            earlier = report._parts.get(_SAME_SEARCH.get(name, ""))
            is_hopeless = earlier and earlier.failure == "undecided"
            report._parts[name] = earlier if earlier and is_hopeless else report._found(name)
        return report

    @protected
    def _found(self, name: str) -> _Part:
        """Find a part and write it, within a timeout of its own."""
        deadline = Deadline(self._timeout)
        try:
            value, paragraphs, keys = getattr(Parts(self._model, self._start, deadline), name)()
            styles = self._style(False, True), self._style(True, True)
            is_heavy = is_huge(self._model._given.general.stated())
            text, tex = deadline.guard(lambda: [*map(paragraphs, styles)], is_heavy)
        except UndecidedError as error:
            failure, sentence, arguments = "undecided", error._reason.capitalize(), error.args
        except NotApplicableError as error:
            failure, arguments = "does not apply", error.args
            sentence = f"This does not apply, since {error.reason}"
        except TooLargeError as error:
            failure, sentence, arguments = (
                "too large",
                f"This is left out, since {error}",
                error.args,
            )
        else:
            return _Part(value, text, tex, keys)
        return _Part(lambda: arguments, [f"{sentence}."], [], {}, failure)

    @protected
    def __reduce__(self) -> tuple[Any, ...]:
        parts = [(name, _saving.frozen(q.value()), *q[1:]) for name, q in self._parts.items()]
        timeout = None if self._timeout is None else float(self._timeout)
        return _saving.reduce("walks.Report._restore", self._model, self._start, timeout, parts)

    @classmethod
    def _restore(cls, model: Any, start: Step, timeout: float | None, parts: Any) -> "Report":
        opened = {
            name: _Part(partial(_saving.thawed, value), *rest) for name, value, *rest in parts
        }
        return cls(model, start, timeout, opened)

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts)

    @protected
    def __getitem__(self, name: str) -> Any:
        key = re.sub(r"[\s-]+", "_", str(name).strip().lower())
        if key not in self._parts:
            raise KeyError(f"this report has no part {name!r}; it has {', '.join(self._parts)}")
        part = self._parts[key]
        if part.failure:
            raise _FAILURES[part.failure](*part.value())
        return self._model.orbit() if key == "orbit" else part.value()

    def _statement(self) -> Any:
        return [(name, part.text) for name, part in self._parts.items()]

    def _is_undecided(self) -> bool:
        return any(part.failure == "undecided" for part in self._parts.values())

    def _titled(self) -> list[tuple[str, _Part]]:
        """Return the parts with their titles. That t has a value is said only for the first."""
        titled, first_titles = [], dict[str, str]()
        for name, part in self._parts.items():
            title = _title(name)
            if self._model._given.t is not None and part.failure == "does not apply":
                first = first_titles.setdefault(part.text[0], title)
                if first != title:
                    part = part._replace(text=[f"Left out, like the {first.lower()}."])
            titled.append((title, part))
        return titled

    def _repr_(self) -> str:
        blocks = (f"{title}: " + "\n".join(part.text) for title, part in self._titled())
        return "\n".join(wrap(block, "  ").lstrip() for block in blocks)

    def _document(self) -> str:
        paragraphs = []
        for name, part in self._parts.items():
            if not part.failure:
                first, *others = part.tex
                # A theorem would run into the heading in front of it.
                heading = "" if first.startswith(r"\begin") else rf"\paragraph{{{_title(name)}.}} "
                paragraphs += [heading + first, *others]
        return latex_of(paragraphs)

    def _repr_html_(self) -> str:
        blocks = []
        if "steps" in self._parts:
            with tempfile.TemporaryDirectory() as folder:
                self._model.plot().save(str(path := Path(folder) / "steps.png"))
                picture = base64.b64encode(path.read_bytes()).decode()
            blocks.append(
                f'<img src="data:image/png;base64,{picture}" alt="The steps" width="180">'
            )
        for title, part in self._titled():
            if part.failure:
                blocks.append(f"<p><b>{title}.</b> {html.escape(part.text[0])}</p>")
            else:
                blocks.append(html_of(part.tex, title))
        return "\n".join(blocks)

    def to_json(self) -> str:
        r"""
        Return the report as one line of JSON, with its certificates.

        ``sage-nearsep verify`` checks each statement on that line. What does not apply, has run out
        of time or was left out is ``null``. The line always has the verdict on the invariants.

        EXAMPLES::

            sage: import json
            sage: from sage_nearsep.walks import WalkModel
            sage: data = json.loads(WalkModel("kreweras").report().to_json())
            sage: data["version"], data["orbit_size"], data["exponent"], data["algebraic"]
            (1, 6, '-5/2', True)
        """
        invariants = self._parts.get("invariants") or self._found("invariants")
        data = dict(invariants.keys)
        if invariants.failure:
            error = _FAILURES[invariants.failure](*invariants.value())
            heading = task_of(0, self._model._given).heading
            data = json.loads(rows.failure(heading, error, rows.Settings(None, False)))
        del data["index"]
        found = {key: value for part in self._parts.values() for key, value in part.keys.items()}
        # The two versions differ only in the end of the excursions, so the first often serves.
        excursions = found.get(reports.EXCURSIONS)
        version = reports.VERSION if excursions and any(excursions["proof"]["end"]) else 1
        data |= {"format": reports.FORMAT, "version": version, "start": list(self._start)}
        if "nature_certificate" not in found:  # its model is the one that these are checked on
            found |= dict.fromkeys(("counts", "exponent", "angle"))
        return json.dumps(data | {key: found.get(key) for key in _KEYS})
