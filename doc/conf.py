"""Sphinx's configuration. The renderer of formulas is copied along, so no network is needed."""

import shutil
import sys
from pathlib import Path
from typing import ClassVar

from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers import PythonLexer
from pygments.token import Generic
from sphinx.util.docutils import SphinxDirective

import sage_nearsep
from sage_nearsep import InvariantSet, NearSeparationProblem, PoleOrbit
from sage_nearsep.walks import WalkModel

sys.path.insert(0, str(Path(__file__).parent))
from checker_files import needed_by, size

project = html_title = "sage_nearsep"
release = sage_nearsep.__version__
extensions = ["sphinx.ext.autodoc", "sphinx_copybutton", "sphinx-mathjax-offline", "myst_nb"]
exclude_patterns = ["_build"]
default_role = "math"
highlight_language = "sage-prompt"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
html_theme = "furo"
html_static_path, html_css_files = ["_static"], ["manual.css"]
html_show_copyright = False
toc_object_entries = False
copybutton_prompt_text, copybutton_prompt_is_regexp = r"sage: |\.\.\.\.: |\$ ", True
nb_execution_mode = "off"  # the worksheets hold their outputs
myst_enable_extensions = ["dollarmath"]
myst_update_mathjax = False  # Sage's outputs have formulas too


ROOT = Path(__file__).parents[1]
KREWERAS, GESSEL = "x*y - x - y - x^2*y^2", "x*y - 1 - y - x^2*y - x^2*y^2"


def excursions_over_asymptotics():
    from sage.plot.point import point2d

    model = WalkModel("gessel")
    growth, exponent, counts = model.growth(), float(model.exponent()), model.count(400, (0, 0))
    points = [(n, float(counts[n] / growth**n) / n**exponent) for n in range(2, 401, 2)]
    labels = ["$n$", r"$a_n / (\mu^n n^\alpha)$"]
    return point2d(points, color="#0072B2", size=8, axes_labels=labels, ymin=0, figsize=(5, 3))


PICTURES = {
    "polygon": lambda: NearSeparationProblem("1 + x^4 + x^3*y + y^2").plot_newton_polygon(),
    "orbit": lambda: PoleOrbit(KREWERAS).plot(),
    "front": lambda: PoleOrbit(WalkModel("kreweras").kernel(), "1/2").plot(t="1/5"),
    "graph": lambda: PoleOrbit(GESSEL).plot_graph(),
    "invariant-set": lambda: InvariantSet(GESSEL).plot(),
    "loop": lambda: NearSeparationProblem("x^2*y^2 + 2*x*y - x - y + 1").certificate().plot(),
    "asymptotics": excursions_over_asymptotics,
    "oval": lambda: WalkModel("(-2,1) (-1,0) (0,-1) (1,0) (2,1)").nature().certificate().plot(),
    "steps": lambda: WalkModel("gessel").plot(),
}


def gather(app):
    """Draw the pictures, and fetch the worksheets."""
    pictures, worksheets = Path(app.srcdir) / "_pictures", Path(app.srcdir) / "worksheets"
    pictures.mkdir(exist_ok=True)
    for name, picture in PICTURES.items():
        picture().save(str(pictures / f"{name}.png"))
    worksheets.mkdir(exist_ok=True)
    for path in ROOT.glob("worksheets/*.ipynb"):
        shutil.copy(path, worksheets)


class SagePrompt(RegexLexer):
    """Lines behind Sage's prompts are Python, and all others are output."""

    tokens: ClassVar = {
        "root": [
            (r"(sage: |\.\.\.\.: )(.*\n)", bygroups(Generic.Prompt, using(PythonLexer))),
            (r".*\n", Generic.Output),
        ]
    }


class CheckerSource(SphinxDirective):
    """The files that the first argument needs and the second does not, each with a label."""

    required_arguments, optional_arguments = 1, 1

    def run(self):
        names, *earlier = map(needed_by, self.arguments)
        new = [name for name in names if not earlier or name not in earlier[0]]
        total = f" With those that they import, that makes {size(names):,}." if earlier else ""
        sections = [f"These files have {size(new):,} lines that are not blank.{total}\n"] + [
            f".. _{name.removeprefix('_check/').lstrip('_')}:\n\n``{name}``\n"
            f"{'~' * (len(name) + 4)}\n\n.. literalinclude:: ../sage_nearsep/{name}\n"
            "   :language: python\n"
            for name in new
        ]
        self.state_machine.insert_input("\n".join(sections).splitlines(), self.get_source_info()[0])
        return []


def give_signature(app, what, name, thing, options, signature, returns):
    """Show the arguments that users pass, and not those of an __init__."""
    return {
        NearSeparationProblem: ("(p, variables=None)", None),
        PoleOrbit: ("(p, start=Infinity, variables=None)", None),
        WalkModel: ("(steps, t=None, variables=None)", None),
    }.get(thing if what == "class" else None)


def setup(app):
    app.add_lexer("sage-prompt", SagePrompt)
    app.add_directive("checker-source", CheckerSource)
    app.connect("builder-inited", gather)
    app.connect("autodoc-process-signature", give_signature)
