"""Sphinx's configuration. Formulas become MathML, so the manual needs no network."""

import re
from pathlib import Path

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml

import sage_nearsep
from sage_nearsep import InvariantSet, NearSeparationProblem, PoleOrbit
from sage_nearsep.walks import WalkModel

project = "sage_nearsep"
release = sage_nearsep.__version__
extensions = ["sphinx.ext.autodoc"]
exclude_patterns = ["_build"]
default_role = "math"
highlight_language = "text"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
html_theme = "classic"
html_theme_options = {"body_max_width": "56em"}
toc_object_entries = False
html_show_copyright = False
html_math_renderer = "mathml"

KREWERAS, GESSEL = "x*y - x - y - x^2*y^2", "x*y - 1 - y - x^2*y - x^2*y^2"
PICTURES = {
    "polygon": lambda: NearSeparationProblem("1 + x^4 + x^3*y + y^2").plot_newton_polygon(),
    "orbit": lambda: PoleOrbit(KREWERAS).plot(),
    "graph": lambda: PoleOrbit(GESSEL).plot_graph(),
    "invariant-set": lambda: InvariantSet(GESSEL).plot(),
    "loop": lambda: NearSeparationProblem("x^2*y^2 + 2*x*y - x - y + 1").certificate().plot(),
    "steps": lambda: WalkModel("gessel").plot(),
}


def draw(app):
    folder = Path(app.srcdir) / "_pictures"
    folder.mkdir(exist_ok=True)
    for name, picture in PICTURES.items():
        picture().save(str(folder / f"{name}.png"))


def write_formula(translator, node):
    formula = re.sub(r"(\\deg(_\w)?) ", r"\1\\, ", node.astext())  # MathML sets no space there
    translator.body.append(tex2mathml(formula, isinstance(node, nodes.math_block)))
    raise nodes.SkipNode


def give_signature(app, what, name, thing, options, signature, returns):
    """Show the arguments that users pass to a cached parent, not those of its __init__."""
    return {
        NearSeparationProblem: ("(p, variables=None)", None),
        PoleOrbit: ("(p, start=Infinity, variables=None)", None),
    }.get(thing if what == "class" else None)


def setup(app):
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.connect("builder-inited", draw)
    app.connect("autodoc-process-signature", give_signature)
