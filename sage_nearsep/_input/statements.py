"""Lists of formulas: in one text, and in a file over several lines. This needs no Sage."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .._runtime import limits

_BRACKET = re.compile(r"[(\[{]|[)\]}]|,|\\begin\b|\\end\b|(?<!\\)[;$]")
_LABEL = re.compile(r"\s*\w+(\[[\w, ]*\])?\s*(:=|=(?!=))")
_LIST = re.compile(
    r"(?:[\s$]|\\left|\\\((?=.*\\\)[\s$]*$))*(?:[Ii]deal|PolynomialIdeal|List)?\s*"
    r"(\\\{|\\langle|[(\[{<\u27e8])(.*?)(?:\\right\s*)?(\\\}|\\rangle|[)\]}>\u27e9])(?:\\\))?[$;:.]*",
    re.DOTALL,
)
_MINUS = "-\u2212\u2013\u2014"
_OPERATORS = "+*/^=\u00d7\u00b7\u22c5&"
_OPEN_END = re.compile(rf"([{_MINUS}{re.escape(_OPERATORS)}\\]|\\cdot|\\times)\Z")
_OPEN_START = re.compile(rf"[{re.escape(_OPERATORS)})\]}};]|\\(cdot|times|right|q?quad|\\)")
_QUOTES = {'"': '"', "'": "'", "\u201c": "\u201d"}
_WRAPPED = range(72, 81)  # the lengths of the lines that Maple's lprint has cut


def _change(sign: str) -> int:
    return (sign in ("(", "[", "{", "\\begin")) - (sign in (")", "]", "}", "\\end"))


def _cut(text: str, separator: str) -> list[tuple[int, str]] | None:
    """Return the parts between the separators outside all brackets, with their positions."""
    depth, start, parts = 0, 0, []
    for match in _BRACKET.finditer(text):
        depth += _change(match[0])
        if depth < 0:
            return None
        is_space = text[match.start() - 1 : match.end()] == "\\,"
        if match[0] == separator and not depth and not is_space:
            parts.append((start, text[start : match.start()]))
            start = match.end()
    return None if depth else [*parts, (start, text[start:])]


def items(text: str, depth: int = 0) -> list[tuple[int, str]] | None:
    """Return the entries of a list in brackets, with their positions; ``None`` for a formula."""
    label = _LABEL.match(text)
    end = len(text.rstrip(" \t\r\n;:"))
    match = _LIST.fullmatch(text, label.end() if label else 0, end) if depth < 8 else None
    parts = match and _cut(match[2], ",")
    if not match or not parts or (len(parts) == 1 and match[0].lstrip(" $\\left")[:1] == "("):
        return None
    found = []
    for start, part in parts if match[2].strip() else ():
        inner = items(part, depth + 1)
        found += [(match.start(2) + start + k, q) for k, q in inner or [(0, part)]]
    return found


def generators(text: str) -> list[str]:
    """Return the generators of an ideal that is given as one text."""
    if len(text) > limits.TEXT_LENGTH:
        return [text]
    found = items(text)
    return [q for _, q in (_cut(text, ",") or [(0, text)] if found is None else found)]


class Statement(NamedTuple):
    line: int
    text: str
    problem: str | None = None


def _without_comments(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    opened = 0  # the line on which one of Mathematica's comments began
    depth, in_root = 0, False
    for number, line in lines:
        kept, start = "", 0
        signs = re.finditer(r"\(\*|\*\)|#|Root\[|&|^\s*%", line)
        for match in signs if len(line) <= limits.TEXT_LENGTH else ():
            sign = match[0]
            if sign == "(*":
                kept += "" if depth else line[start : match.start()] + " "
                depth, opened = depth + 1, opened if depth else number
            elif sign == "*)" and depth:
                depth, start = depth - 1, match.end()
            elif sign in ("Root[", "&"):
                in_root = sign == "Root[" and not depth
            elif not depth and sign != "*)" and not (sign == "#" and in_root):
                line = line[: match.start()]
                break
        line = (kept + ("" if depth else line[start:])).rstrip()
        body = line.strip().rstrip(",;").rstrip()
        if len(body) > 1 and _QUOTES.get(body[0]) == body[-1] and body[0] not in body[1:-1]:
            line = body[1:-1].strip()  # a spreadsheet's cell
        if line.strip(" \t,"):
            yield number, line
    if depth:
        yield opened, "(*"


class _Group:
    """The lines of one statement, as far as they have been read."""

    def __init__(self, number: int, line: str) -> None:
        self.numbers: list[int] = []
        self.lines: list[str] = []
        self.depth = self.dollars = self.length = 0
        self.is_labelled = bool(_LABEL.match(line))
        self.problem: str | None = None
        self.add(number, line)

    def add(self, number: int, line: str) -> None:
        for sign in _BRACKET.findall(line.replace("$$", "$")):
            self.depth, self.dollars = self.depth + _change(sign), self.dollars + (sign == "$")
        if self.length <= limits.TEXT_LENGTH:
            self.numbers.append(number)
            self.lines.append(line)
        self.length, self.last = self.length + len(line), line

    @property
    def is_ended(self) -> bool:
        return self.last.endswith((";", ":")) and not self.last.endswith(("\\;", "\\:"))

    def takes(self, line: str) -> bool:
        """Whether the line continues this statement. In doubt it does, and both are refused."""
        body, last = line.lstrip(), self.last
        if self.is_ended or (re.match(r"\w+\s*:=", body) and not last.endswith("\\")):
            return False
        if self.depth > 0 or self.dollars % 2 or _OPEN_END.search(last[-8:]):
            return True
        if last.endswith(","):
            return False
        if re.fullmatch(r"\s+[0-9 ]+", last) or "---" in last or body.startswith("---"):
            self.problem = (
                "this looks like two-dimensional output; save it with lprint or InputForm"
            )
            return True
        if _OPEN_START.match(body):
            return True
        indent = len(line) - len(body) > len(self.lines[0]) - len(self.lines[0].lstrip())
        if body[0] in _MINUS:
            closes = body.endswith((";", ":"))
            if self.is_labelled or (indent and body[1:2] == " "):
                return True
            if not (indent or closes or body[1:2] == " " or self._is_cut(last)):
                return False
        elif not (self._is_cut(last) and body.endswith((";", ":")) and not _LABEL.match(body)):
            return False
        self.problem = (
            "it is ambiguous whether the next line continues this one; end a continued line "
            "with a backslash, or each whole polynomial with a semicolon"
        )
        return True

    def _is_cut(self, line: str) -> bool:
        return len(line) in _WRAPPED and " " not in line.strip()[8:]

    def statements(self, lists: bool) -> Iterator[Statement]:
        text = "\n".join(self.lines)
        whole = lists and not self.problem and self.length <= limits.TEXT_LENGTH
        parts = (whole and _cut(text, ";")) or [(0, text)]
        for k, (start, part) in enumerate(parts):
            listed = items(part.rstrip(" ,")) if whole else None
            for offset, entry in [(0, part)] if listed is None else listed:
                first = start + offset + len(entry) - len(entry.lstrip())
                entry = entry.strip().rstrip(",").rstrip() if listed is None else entry.strip()
                if _LABEL.match(entry) and k + 1 < len(parts) and listed is None:
                    entry += ";"
                if entry.strip(";") or listed:
                    line = self.numbers[min(text.count("\n", 0, first), len(self.numbers) - 1)]
                    yield Statement(line, entry if lists else entry.rstrip(";"), self.problem)


def statements(lines: Iterable[tuple[int, str]], lists: bool) -> Iterator[Statement]:
    """Yield the formulas of a file. With ``lists``, a list in brackets yields its entries."""
    group = None
    for number, line in _without_comments(lines):
        if group and group.takes(line):
            group.add(number, line)
            continue
        if group:
            yield from group.statements(lists)
        group = _Group(number, line)
    if group:
        yield from group.statements(lists)
