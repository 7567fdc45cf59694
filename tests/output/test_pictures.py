"""Pictures render, and show what they should."""

import pytest
import sage_names as sage

from sage_nearsep import InvariantSet, NearSeparationProblem, PoleOrbit
from sage_nearsep._output.pictures.style import RED
from sage_nearsep.walks import WalkModel
from support import GESSEL, KREWERAS, RANK_ONE, case, x, y

PICTURES = {
    "segment": lambda: NearSeparationProblem(x**2 + 3 * x * y + y**2).certificate().plot(),
    "Laurent polygon": lambda: NearSeparationProblem(KREWERAS / (x * y)).plot_newton_polygon(),
    "finite orbit": lambda: PoleOrbit(GESSEL).plot(),
    "non-real orbit": lambda: PoleOrbit(KREWERAS, start=2).plot(),
    "infinite orbit": lambda: PoleOrbit(RANK_ONE).plot(points=6),
    "graph": lambda: PoleOrbit(case("kernel-weighted")).plot_graph(),
    "invariant set": lambda: InvariantSet(case("algebraic-poles")).plot(),
    "loop": lambda: NearSeparationProblem(case("kernel-infinite")).certificate().plot(),
    "loop with turns": lambda: PoleOrbit(RANK_ONE).certificate().plot(),
    "steps": lambda: WalkModel({"W": "w/2", "S": "sqrt(2)", (2, 1): 1, (0, 0): 3}).plot(),
}


@pytest.mark.parametrize("name", PICTURES)
def test_renders(name, tmp_path):
    from matplotlib.image import imread

    picture = PICTURES[name]()
    assert isinstance(picture, sage.Graphics)
    picture.save(str(tmp_path / "picture.png"))
    pixels = imread(tmp_path / "picture.png")[..., :3]
    assert (pixels.max(axis=2) - pixels.min(axis=2) > 0.2).sum() > 100  # in colour


def test_only_offending_edges_are_red():
    def red_labels(p):
        picture = NearSeparationProblem(p).plot_newton_polygon()
        labels = [part for part in picture if hasattr(part, "string")]
        return sorted(
            part.string
            for part in labels
            if sage.Color(part.options()["rgbcolor"]) == sage.Color(RED)
        )

    assert red_labels(1 + x**4 + x**3 * y + y**2) == ["$(1, 1)$", "$(1, 3)$"]
    assert red_labels(KREWERAS) == []


def test_graph():
    graph = PoleOrbit(case("icosahedral")).graph()
    assert graph.is_bipartite() and graph.is_connected() and graph.is_regular(3)
    assert [graph.get_vertex(vertex)[1] for vertex in graph] == [2] * 20


def test_refusals():
    with pytest.raises(ValueError, match="pass values for t"):
        PoleOrbit(case("kernel-kreweras")).plot()
    with pytest.raises(ValueError, match="plot_graph"):
        PoleOrbit("x^2 + I*y").plot()
