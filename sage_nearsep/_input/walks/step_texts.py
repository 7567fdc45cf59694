"""Sets of steps as papers and worksheets write them: compass names, arrows and pairs."""

import re
from typing import Any, NamedTuple

from ..._check.walks.steps import Step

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
    "N": "NN north up \u2191 \u2b06 \u2b61 \\uparrow",
    "E": "EE east right \u2192 \u27a1 \u2b95 \u2b62 \u27f6 \\rightarrow \\to \\longrightarrow",
    "S": "SS south down \u2193 \u2b07 \u2b63 \\downarrow",
    "W": "WW west left \u2190 \u2b05 \u2b60 \u27f5 \\leftarrow \\gets \\longleftarrow",
    "NE": "northeast upright \u2197 \u2b08 \u2b67 \\nearrow",
    "SE": "southeast downright \u2198 \u2b0a \u2b68 \\searrow",
    "SW": "southwest downleft \u2199 \u2b0b \u2b69 \\swarrow",
    "NW": "northwest upleft \u2196 \u2b09 \u2b66 \\nwarrow",
}
_STEPS = {
    spelling.lower(): COMPASS[name]
    for name, others in _OTHER_NAMES.items()
    for spelling in (name, *others.split())
} | {"0": (0, 0)}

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
_DIAGONAL = re.compile(r"\b(north|south|up|down)[-_](?=east|west|left|right)", re.IGNORECASE)
_TWO_WORDS = re.compile(r"\b(north|south|up|down)\s+(east|west|left|right)", re.IGNORECASE)
_COMMENT = re.compile(r"(?:^|(?<=[\s;:\]})]))(?:[#%]|//).*|\(\*.*?\*\)", re.MULTILINE)
_NAME_OF_PAIR = re.compile(r"(?<![\w\\])([^\W\d]\w*|[\u2190-\u2199])\s*(?::=|[=:])?\s*\0")
_NAME_BEHIND_PAIR = re.compile(r"\0\s*[=:]?\s*\(?([^\W\d]\w*|[\u2190-\u2199])\)?")
_STEP = r"([(\[]\s*[-+]?\d+\s*,\s*[-+]?\d+\s*[)\]]|['\"]?\b[a-zA-Z]+\b['\"]?)"
_WEIGHT = r"((?:[^(){}\[\],;:]|\([^()]*\))+)"
_WEIGHTED = (  # [[1, 0], 2], and (1, 0): 2
    re.compile(rf"[(\[]\s*{_STEP}\s*,\s*(?!\s*[(\[]\s*[-+]?\d+\s*,){_WEIGHT}[)\]]"),
    re.compile(rf"{_STEP}\s*(?::|->)\s*{_WEIGHT}"),
)
_JUMPS = re.compile(r"[(\[{]?\s*[-+]?\d{1,9}(?:\s*,\s*[-+]?\d{1,9}){2,}\s*[)\]}]?[.;]?")
_JOINING = "and", "or"
_ARITHMETIC = re.compile(r"[-+*/^]|\\(?:frac|bar|overline|over)")


class WeightedStep(NamedTuple):
    step: Any
    weight: Any


def is_step_name(name: Any) -> bool:
    return isinstance(name, str) and name.strip().lower() in _STEPS


def named_step(name: str) -> Step:
    """Return the step of a compass name or an arrow."""
    key = re.sub(r"[\s_\ufe0e\ufe0f$-]", "", name.lower())
    if key not in _STEPS or not (len(key) > 2 or len(name.split()) == 1):
        _refuse_joined_letters(name)
        raise ValueError(
            f"unknown step {name[:40]!r}; use a compass name ({', '.join(COMPASS)}), an arrow, "
            "or a pair such as (1, -2)"
        )
    return _STEPS[key]


def _entry(text: str) -> Any:
    text = text.strip()
    digits = text.replace(" ", "")
    return int(digits) if re.fullmatch(r"[-+]?\d{1,99}", digits) else text


def _refuse_joined_letters(text: str) -> None:
    if re.fullmatch("[NSEW]{2,16}", letters := text.strip().upper()):
        raise ValueError(
            f"{text.strip()!r} is ambiguous, since two letters such as NE may be one step or two; "
            f"put commas between the steps, as in '{', '.join(letters)}' if each letter is one"
        )


def _pairs(text: str) -> list[list[Any]]:
    return [[_entry(entry) for entry in found if entry] for found in _PAIR.findall(text)]


def _plain_steps(text: str) -> list[WeightedStep] | None:
    """Return the steps of a text that has only pairs and names, each with the weight 1."""
    pairs, rest = _pairs(text), _PAIR.sub(" ", text)
    names = _WORD.findall(rest)
    if any(len(pair) != 2 for pair in pairs) or "0" in names or not all(map(is_step_name, names)):
        return None
    return None if _TWO_WORDS.search(rest) else [WeightedStep(step, 1) for step in pairs + names]


def _could_be_a_step(weight: Any) -> bool:
    if not isinstance(weight, str):
        return weight == 0  # that is a name of the step (0, 0)
    return bool(_PAIR.search(weight) or _plain_steps(weight))


def _weighted_steps(text: str) -> list[WeightedStep] | None:
    """Return the steps of a text in which some or all have their weights beside them."""
    for pattern in _WEIGHTED:
        found = [
            WeightedStep(next(iter(_pairs(step)), step.strip("'\"")), _entry(weight.strip(" '\"")))
            for step, weight in pattern.findall(text)
        ]
        others = _plain_steps(pattern.sub(" , ", text))
        if not found or others is None:
            continue
        # [N, S] lists two steps, and so does [(1, 1), N]. In "S: N, E" the S is a label.
        if others and any(_could_be_a_step(weight) for _, weight in found):
            continue
        is_list = len(found) == 1 and is_step_name(str(found[0].weight))
        if not is_list and all(is_step_name(s) or not isinstance(s, str) for s, _ in found):
            return found + others
    return None


def _named_pairs(text: str) -> list[list[Any]] | None:
    """Return the pairs of a text that gives each a name, as in 'North (0, 1), East (1, 0)'."""
    pairs, rest = _pairs(text), _PAIR.sub("\0", text)
    for pattern in _NAME_OF_PAIR, _NAME_BEHIND_PAIR:
        names = pattern.findall(rest)
        others = [w for w in _WORD.findall(pattern.sub(" ", rest)) if w.lower() not in _JOINING]
        if len(pairs) < 2 or len(names) != len(pairs) or others:
            continue
        for name, pair in zip(names, pairs):
            if is_step_name(name) and named_step(name) != tuple(pair[:2]):
                raise ValueError(
                    f"{name} is the step {named_step(name)}, but it stands beside "
                    f"{tuple(pair[:2])}; give the pairs alone, or put commas between all steps"
                )
        return pairs
    return None


def listed_steps(text: str) -> Any:
    """Return the steps that a text lists, or else the text, as a step polynomial."""
    text = text.strip().replace("\u2212", "-")
    whole = bare = _DIAGONAL.sub(r"\1", _LAYOUT.sub(" ", _COMMENT.sub(" ", text))).strip()
    if label := _LABEL.match(bare):
        bare = bare[label.end() :]
    for candidate in whole, bare:  # the first name may be that of a step, or that of the set
        if found := _weighted_steps(candidate) or _named_pairs(candidate):
            return found
    if _JUMPS.fullmatch(bare.strip()):  # the error for such a list says how to write it
        return [int(jump) for jump in re.findall(r"[-+]?\d+", bare)]
    name = re.sub(r"[\s_\u2013-]+", "-", bare.strip(" \t\r\n.;:'\"").lower())
    bare = NAMED.get(name, bare)
    bare, bars = _BARRED.subn(lambda match: "-" + "".join(filter(None, match.groups())), bare)
    if bars and not _PAIR.search(bare) and "," in bare:  # a bar is a minus sign, as in 0\bar{1}
        bare = _TWO_DIGITS.sub(r"(\1, \2)", bare)
    pairs, rest = _pairs(bare), _PAIR.sub(" , ", bare)
    words = [word for word in _WORD.findall(rest) if word.lower() not in _JOINING]
    is_list = pairs or not words or any(map(is_step_name, words))
    if (is_list or "," in rest) and not _ARITHMETIC.search(rest):
        if two := _TWO_WORDS.search(rest):
            raise ValueError(
                f"a step such as '{two[1]} {two[2]}' is ambiguous; write '{two[1]}-{two[2]}' for "
                f"one step, or '{two[1]}, {two[2]}' for two"
            )
        if re.search(r"[:=]\s*[^\s:;]", rest) and "0" in words:
            raise ValueError("0 may be a weight or the step (0, 0); pass a dict of weights")
        return pairs + words
    _refuse_joined_letters(bare.strip(" .;:'\""))
    if re.fullmatch("[a-z]{3,}(-[a-z]+)*", name):
        raise ValueError(f"unknown model {text!r}; the named models are {', '.join(NAMED)}")
    return text
