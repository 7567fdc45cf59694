"""All that the package knows of a model, on one page."""

import base64
import html
import json
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from .. import _saving
from .._check.lines import reports
from .._check.walks.steps import Step, large_steps
from .._output.enclosed import is_within_formula
from .._output.pages import html_of, latex_of
from .._output.typeset import wrap
from .._output.walks import bibliography
from .._runtime.calls import protected, protected_methods
from .._runtime.deadline import Deadline, seconds
from .._search.walks.angles import is_huge
from ..errors import NotApplicableError, TooLargeError, UndecidedError
from ._census import rows
from ._census.tasks import task_of
from ._report_parts import PARTS, Json, Part, PartFinder
from .result import WalkResult

if TYPE_CHECKING:
    from .model import WalkModel


class _Failure(Enum):
    """Why a part has no result. A saved report holds the value."""

    UNDECIDED = "undecided"
    NOT_APPLICABLE = "does not apply"
    TOO_LARGE = "too large"


_ERRORS: dict[_Failure, type[Exception]] = {
    _Failure.UNDECIDED: UndecidedError,
    _Failure.NOT_APPLICABLE: NotApplicableError,
    _Failure.TOO_LARGE: TooLargeError,
}


class _Written(NamedTuple):
    """A part as it is written. With a ``failure``, the value is the arguments of that error."""

    value: Callable[[], Any]
    text: list[str]
    tex: list[str]
    keys: Json
    failure: _Failure | None = None

    @classmethod
    def of_failure(cls, failure: _Failure, error: Exception, sentence: str) -> "_Written":
        arguments = error.args
        return cls(lambda: arguments, [f"{sentence}."], [], {}, failure)

    def error(self) -> Exception:
        assert self.failure
        return _ERRORS[self.failure](*self.value())

    def saved(self) -> tuple[object, ...]:
        failure = self.failure and self.failure.value
        return _saving.frozen(self.value()), self.text, self.tex, self.keys, failure

    @classmethod
    def opened(
        cls, value: bytes, text: list[str], tex: list[str], keys: Json, failure: str | None
    ) -> "_Written":
        thawed = partial(_saving.thawed, value)
        return cls(thawed, text, tex, keys, _Failure(failure) if failure else None)


def _chosen(parts: object, *, has_large_steps: bool) -> list[str]:
    """Return the names of the parts that a user asks for, in the order of the page."""
    if parts is None:
        return [name for name, q in PARTS.items() if q.for_large_steps in (None, has_large_steps)]
    if not isinstance(parts, Iterable):
        raise TypeError(f"parts must be a list of names, such as ['nature'], not {parts!r}")
    words = parts.split(",") if isinstance(parts, str) else parts
    names = [re.sub(r"[\s-]+", "_", str(word).strip().lower()) for word in words]
    for name in names or [""]:
        if name not in PARTS:
            raise ValueError(f"a report has no part {name!r}; its parts are {', '.join(PARTS)}")
    return [name for name in PARTS if name in names]


def _title(name: str) -> str:
    return name.replace("non_", "non-").replace("_", " ").capitalize()


@protected_methods(plain=("__init__",))
class Report(WalkResult):
    r"""
    The page that :meth:`WalkModel.report` returns.

    It prints as text, and a notebook shows it with formulas and with a picture of the steps.
    ``latex`` gives paragraphs for a paper, which needs the package ``amsmath``; they leave out the
    parts that have no result. They cite papers by keys, and end with their bibliography. A
    formula is abridged in the text if it has more than 2,000 characters, and in LaTeX if it does
    not fit on a page.

    The parts are ``"steps"``, ``"counts"``, ``"kernel_equation"``, ``"group"`` or for large steps
    ``"orbit"``, ``"invariants"``, ``"decoupling"``, ``"exponent"``, ``"nature"``,
    ``"non_negative_part"``, ``"catalytic_equation"``, and for the walks that return to their start
    ``"excursion_equation"`` and ``"excursion_formula"``. The latter is a formula for the counts, or
    else a closed form. For the walks with a free end, there are also ``"algebraic_equation"``,
    ``"differential_equation"``, ``"recurrence"``, ``"count_formula"``, ``"closed_form"`` and
    ``"asymptotics"``.

    ``R[name]`` is what the model's method for that part returns, or raises that method's error. For
    an infinite group it is ``None``, and for the non-negative part it is the certificate. The page
    shows the shortest recurrence, which is ``R["recurrence"].shortest()``.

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
        self, model: "WalkModel", start: Step, timeout: float | None, parts: dict[str, _Written]
    ) -> None:
        super().__init__(model, start)
        self._timeout, self._parts = timeout, parts

    @classmethod
    def _of(cls, model: "WalkModel", start: Step, timeout: float | None, parts: object) -> "Report":
        seconds(timeout)
        report = cls(model, start, timeout, {})
        for name in _chosen(parts, has_large_steps=bool(large_steps(model.steps()))):
            # A search that has run out of time is not made again for a later part.
            earlier = report._parts.get(PARTS[name].repeats)
            if earlier and earlier.failure is _Failure.UNDECIDED:
                report._parts[name] = earlier
            else:
                report._parts[name] = report._found(PARTS[name])
        return report

    @protected
    def _found(self, part: Part) -> _Written:
        """Find a part and write it, within a timeout of its own."""
        deadline = Deadline(self._timeout)
        try:
            found = part.find(PartFinder(self._model, self._start, deadline))
            styles = [self._style(tex=tex, is_report=True) for tex in (False, True)]
            is_heavy = is_huge(self._model._given.general.stated())
            text, tex = deadline.guard(lambda: [*map(found.paragraphs, styles)], is_heavy)
        except UndecidedError as error:
            return _Written.of_failure(_Failure.UNDECIDED, error, error._reason.capitalize())
        except NotApplicableError as error:
            sentence = f"This does not apply, since {error.reason}"
            return _Written.of_failure(_Failure.NOT_APPLICABLE, error, sentence)
        except TooLargeError as error:
            sentence = f"This is left out, since {error}"
            return _Written.of_failure(_Failure.TOO_LARGE, error, sentence)
        return _Written(found.value, text, tex, found.row or dict(zip(part.keys, found.stored)))

    @protected
    def __reduce__(self) -> tuple[Any, ...]:
        parts = [(name, *part.saved()) for name, part in self._parts.items()]
        timeout = None if self._timeout is None else float(self._timeout)
        return _saving.reduce("walks.Report._restore", self._model, self._start, timeout, parts)

    @classmethod
    def _restore(
        cls, model: "WalkModel", start: Step, timeout: float | None, parts: list[tuple[Any, ...]]
    ) -> "Report":
        return cls(model, start, timeout, {name: _Written.opened(*part) for name, *part in parts})

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts)

    @protected
    def __getitem__(self, name: str) -> Any:
        key = re.sub(r"[\s-]+", "_", str(name).strip().lower())
        if key not in self._parts:
            raise KeyError(f"this report has no part {name!r}; it has {', '.join(self._parts)}")
        part = self._parts[key]
        if part.failure:
            raise part.error()
        return self._model.orbit() if key == "orbit" else part.value()

    def _statement(self) -> object:
        return [(name, part.text) for name, part in self._parts.items()]

    def _is_undecided(self) -> bool:
        return any(part.failure is _Failure.UNDECIDED for part in self._parts.values())

    def _titled(self) -> list[tuple[str, _Written]]:
        """Return the parts with their titles. That t has a value is said only for the first."""
        titled, first_titles = [], dict[str, str]()
        for name, part in self._parts.items():
            title = _title(name)
            if self._model._given.t is not None and part.failure is _Failure.NOT_APPLICABLE:
                first = first_titles.setdefault(part.text[0], title)
                if first != title:
                    part = part._replace(text=[f"Left out, like the {first.lower()}."])
            titled.append((title, part))
        return titled

    def _repr_(self) -> str:
        blocks = [f"{title}: " + "\n".join(part.text) for title, part in self._titled()]
        if sources := self._sources():
            blocks.append("Sources: " + "\n".join(sources))
        return "\n".join(wrap(block, "  ").lstrip() for block in blocks)

    def _cited(self) -> list[str]:
        return bibliography.cited_in(q for part in self._parts.values() for q in part.tex)

    def _sources(self) -> list[str]:
        """Return the remark on the papers, and the papers."""
        asymptotics = self._parts.get("asymptotics")
        is_needed = self._cited() or (asymptotics and not asymptotics.failure)
        return [bibliography.FROM_MEMORY, *bibliography.as_text(self._cited())] if is_needed else []

    def _document(self) -> str:
        paragraphs = []
        for name, part in self._parts.items():
            if not part.failure:
                first, *others = part.tex
                # A theorem would run into the heading in front of it.
                heading = "" if first.startswith(r"\begin") else rf"\paragraph{{{_title(name)}.}} "
                paragraphs += [heading + first, *others]
        if self._sources():
            paragraphs.append(rf"\paragraph{{Sources.}} {bibliography.FROM_MEMORY}")
        if keys := self._cited():
            is_formula = is_within_formula()  # such as a list, where no environment can stand
            paragraphs += (
                bibliography.as_text(keys) if is_formula else [bibliography.as_latex(keys)]
            )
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
        if sources := self._sources():
            blocks.append(html_of(sources, "Sources"))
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
        invariants = self._parts.get("invariants") or self._found(PARTS["invariants"])
        row = dict(invariants.keys)
        if invariants.failure:
            heading = task_of(0, self._model._given).heading
            row = json.loads(rows.failure(heading, invariants.error(), rows.Settings(None, False)))
        del row["index"]

        found: dict[str, Any] = {}
        for written in self._parts.values():
            found |= written.keys
        if "nature_certificate" not in found:  # its model is the one that these are checked on
            found |= dict.fromkeys([*PARTS["counts"].keys, *PARTS["exponent"].keys])
        # The two versions differ only in the end of the excursions, so the first often serves.
        excursions = found.get(reports.EXCURSIONS)
        version = reports.VERSION if excursions and any(excursions["proof"]["end"]) else 1

        row |= {"format": reports.FORMAT, "version": version, "start": list(self._start)}
        return json.dumps(row | {key: found.get(key) for q in PARTS.values() for key in q.keys})
