"""Sets of steps as papers and worksheets write them: compass names, arrows and pairs."""

import re
from typing import Any

from .._check.walks.steps import Step

COMPASS = {
    "N": (0, 1), "NE": (1, 1), "E": (1, 0), "SE": (1, -1),
    "S": (0, -1), "SW": (-1, -1), "W": (-1, 0), "NW": (-1, 1),
}  # fmt: skip
NAMED = {
    "simple": "N E S W",
    "king": "N NE E SE S SW W NW",
    "tandem": "N W SE",
    "kreweras": "W S NE",
    "reverse-kreweras": "E N SW",
    "double-kreweras": "W S NE E N SW",
    "gessel": "E W NE SW",
    "gouyou-beauchamps": "E W NW SE",
}
# Maple's worksheets double a letter where the single one is taken by something else.
_OTHER_NAMES = {
    "N": "NN north \u2191 \u2b06 \u2b61 \\uparrow",
    "E": "EE east \u2192 \u27a1 \u2b95 \u2b62 \u27f6 \\rightarrow \\to \\longrightarrow",
    "S": "SS south \u2193 \u2b07 \u2b63 \\downarrow",
    "W": "WW west \u2190 \u2b05 \u2b60 \u27f5 \\leftarrow \\gets \\longleftarrow",
    "NE": "northeast \u2197 \u2b08 \u2b67 \\nearrow",
    "SE": "southeast \u2198 \u2b0a \u2b68 \\searrow",
    "SW": "southwest \u2199 \u2b0b \u2b69 \\swarrow",
    "NW": "northwest \u2196 \u2b09 \u2b66 \\nwarrow",
}
_STEPS = {
    spelling.lower(): COMPASS[name]
    for name, others in _OTHER_NAMES.items()
    for spelling in (name, *others.split())
}

_LAYOUT = re.compile(
    r"\\(?:begin|end|label|tag)\s*\{[^{}]*\}|\\[,;:! ()\[\]]|\\(?=[{}])|[$~\ufe0e\ufe0f]"
    r"|\\(?:left|right|[bB]igg?[lr]?|q?quad|[lr]brace|math[a-z]+|text[a-z]*|cal|sf|rm)(?![a-zA-Z])"
)
_LABEL = re.compile(r"[\s{]*(?:[^\W\d]|\\[a-zA-Z])[\w{}\s']*(?::=|=|:|\\coloneqq)")
_PAIR = re.compile(
    r"[(\[{]\s*([-+]?\s*[\d./]+)\s*,\s*([-+]?\s*[\d./]+)\s*"
    r"(?:,((?:[^(){}\[\]]|\([^()]*\)|\[[^][]*\])+))?[)\]}]"
)
_BARRED = re.compile(r"\\(?:bar|overline)\s*(?:\{\s*(\d)\s*\}|(\d))|(\d)[\u0304\u0305]")
_TWO_DIGITS = re.compile(r"(?<![-\d])(-?\d)\s*(-?\d)(?!\d)")
_WORD = re.compile(r"\\?[a-zA-Z]\w*|\w+|[^\s,;:.&\[\]{}()'\"]")
_DIAGONAL = re.compile(r"\b(north|south)[-_](?=east|west)", re.IGNORECASE)
_ARITHMETIC = re.compile(r"[-+*/^]|\\(?:frac|bar|overline|over)")


def named_step(name: str) -> Step:
    """Return the step of a compass name or an arrow."""
    key = re.sub(r"[\s_\ufe0e\ufe0f$-]", "", name.lower())
    if key not in _STEPS or not (len(key) > 2 or len(name.split()) == 1):
        raise ValueError(
            f"unknown step {name[:40]!r}; use a compass name ({', '.join(COMPASS)}), an arrow, "
            "or a pair such as (1, -2)"
        )
    return _STEPS[key]


def _entry(text: str) -> Any:
    text = text.strip()
    digits = text.replace(" ", "")
    return int(digits) if re.fullmatch(r"[-+]?\d{1,99}", digits) else text


def listed_steps(text: str) -> Any:
    """Return the steps that a text lists, or else the text, as a step polynomial."""
    text = text.strip().replace("\u2212", "-")
    bare = _LAYOUT.sub(" ", text)
    if label := _LABEL.match(bare):
        bare = bare[label.end() :]
    name = re.sub(r"[\s_\u2013-]+", "-", bare.strip(" \t\r\n.;:'\"").lower())
    bare = _DIAGONAL.sub(r"\1", NAMED.get(name, bare))
    bare, bars = _BARRED.subn(lambda match: "-" + "".join(filter(None, match.groups())), bare)
    if bars and not _PAIR.search(bare) and "," in bare:  # a bar is a minus sign, as in 0\bar{1}
        bare = _TWO_DIGITS.sub(r"(\1, \2)", bare)
    pairs = [[_entry(entry) for entry in found if entry] for found in _PAIR.findall(bare)]
    rest = _PAIR.sub(" , ", bare)
    words = [word for word in _WORD.findall(rest) if word.lower() != "and"]
    is_list = pairs or not words or any(word.lower() in _STEPS for word in words)
    if (is_list or "," in rest) and not _ARITHMETIC.search(rest):
        if re.search(r"\b(north|south)\s+(east|west)", rest, re.IGNORECASE):
            raise ValueError(
                "a step such as 'north east' is ambiguous; write 'north-east' or 'north, east'"
            )
        return pairs + words
    if re.fullmatch("[a-z]{3,}(-[a-z]+)*", name):
        raise ValueError(f"unknown model {text!r}; the named models are {', '.join(NAMED)}")
    return text
