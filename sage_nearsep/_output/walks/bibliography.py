"""The papers that a report cites. The keys are those of the manual."""

from collections.abc import Iterable
from typing import NamedTuple

from ..enclosed import CITATION

FROM_MEMORY = (
    "The theorems of other authors are cited from memory and from abstracts. Their hypotheses were "
    "not compared with the papers."
)


class Paper(NamedTuple):
    """Outside a report, a sentence names it by its ``place``, or else by its ``mention``."""

    authors: str
    title: str
    place: str
    mention: str = ""


PAPERS = {
    "BBMR21": Paper(
        "O. Bernardi, M. Bousquet-Mélou and K. Raschel",
        "Counting quadrant walks via Tutte's invariant method",
        "arXiv:1708.08215",
    ),
    "BRS14": Paper(
        "A. Bostan, K. Raschel and B. Salvy",
        "Non-D-finite excursions in the quarter plane",
        "arXiv:1205.3300",
    ),
    "DEPR24": Paper(
        "T. Dreyfus, A. Elvey Price and K. Raschel",
        "Enumeration of weighted quadrant walks: criteria for algebraicity and D-finiteness",
        "arXiv:2409.12806",
    ),
    "DH21": Paper(
        "T. Dreyfus and C. Hardouin",
        "Length derivative of the generating series of walks confined in the quarter plane",
        "arXiv:1902.10558",
    ),
    "DHRS20": Paper(
        "T. Dreyfus, C. Hardouin, J. Roques and M. F. Singer",
        "Walks in the quarter plane: genus zero case",
        "arXiv:1710.02848",
    ),
    "Dre21": Paper(
        "T. Dreyfus",
        "Differential algebraic generating series of weighted walks in the quarter plane",
        "2021",
        "Dreyfus for t",
    ),
    "DW15": Paper("D. Denisov and V. Wachtel", "Random walks in cones", "arXiv:1110.1254"),
    "EP22": Paper(
        "A. Elvey Price",
        "Enumeration of three-quadrant walks with small steps and walks on other M-quadrant cones",
        "arXiv:2204.06847",
    ),
    "HS21": Paper(
        "C. Hardouin and M. F. Singer",
        "On differentially algebraic generating series for walks in the quarter plane",
        "arXiv:2010.00963",
    ),
    "Lip89": Paper(
        "L. Lipshitz",
        "D-finite power series",
        "Journal of Algebra, 1989",
        "theorem on Hadamard products",
    ),
}


def citation(key: str, tex: bool) -> str:
    return rf"~\cite{{{key}}}" if tex else f" [{key}]"


def with_keys(sentence: str, tex: bool) -> str:
    """Cite the papers that a sentence names."""
    for key, paper in PAPERS.items():
        sentence = sentence.replace(
            paper.mention or f", {paper.place}", paper.mention + citation(key, tex)
        )
    return sentence


def cited_in(paragraphs: Iterable[str]) -> list[str]:
    """Return the keys in some paragraphs of LaTeX."""
    found = {key for paragraph in paragraphs for key in CITATION.findall(paragraph)}
    return [key for key in PAPERS if key in found]


def as_text(keys: Iterable[str]) -> list[str]:
    return [f"[{key}] {', '.join(PAPERS[key][:3])}." for key in keys]


def as_latex(keys: Iterable[str]) -> str:
    lines = [r"\begin{thebibliography}{BBMR21}"]
    for key in keys:
        authors, title, place, _ = PAPERS[key]
        entry = rf"\bibitem[{key}]{{{key}}} {authors}, \emph{{{title}}}, {place}."
        lines.append(entry.replace("é", r"\'e"))
    return "\n".join([*lines, r"\end{thebibliography}"])
