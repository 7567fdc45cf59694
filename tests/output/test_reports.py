"""Reports in their four forms, answers in the user's ring, and all LaTeX through a real LaTeX."""

import json
import pickle
import re
import shutil
import subprocess

import pytest

from sage_nearsep import (
    NearSeparationProblem,
    PoleOrbit,
    decouple,
    decoupling_certificate,
    near_separate,
)
from sage_nearsep._command.main import main
from sage_nearsep._input.reading import read
from sage_nearsep._output.typeset import Typesetter
from sage_nearsep._runtime.deadline import Deadline
from sage_nearsep._runtime.sage import QQ, PolynomialRing, latex, load_symbolic_ring
from sage_nearsep.walks import WalkModel, census
from support import data_of, flat

from sage.misc.html import html

NAMED = {"W": "alpha", "S": "w_1_2", "NE": "w_NE"}
MODELS = [
    ("gessel", (1, 0)),
    ("W N E SW", (0, 0)),
    ("NW N SE", (0, 0)),
    ("N E W", (0, 2)),
    ({(-2, 0): QQ(1) / 2, (1, 1): 1, (0, -1): 3}, (0, 0)),
    (NAMED, (0, 0)),
    ({"N": "sqrt(2)", "E": 1, "SW": "1 + sqrt(2)"}, (0, 0)),
    ({"N": "sqrt(a_1)", "W": 1, "SE": "1/(a_1 + 1)"}, (0, 0)),
    (WalkModel("kreweras", t=QQ(1) / 5), (0, 0)),
]


@pytest.fixture(scope="module")
def reports():
    return [WalkModel(steps).report(start, timeout=3) for steps, start in MODELS]


def verified(data, tmp_path):
    (tmp_path / "line.json").write_text(data if isinstance(data, str) else json.dumps(data))
    return main(["verify", str(tmp_path / "line.json")])


def test_each_report_has_each_part_and_verifies(reports, tmp_path):
    for report in reports:
        titles = [line.split(":")[0] for line in repr(report).splitlines() if line[0] != " "]
        assert (
            titles[0] == "Steps"
            and titles[17] == "Asymptotics"
            and titles[18:] in ([], ["Sources"])
        )
        assert "/t/" not in repr(report) and "Traceback" not in repr(report)
        assert verified(report.to_json(), tmp_path) == 0
    text = " ".join(repr(reports[1]).split())
    assert "Invariants: There are none." in text and "is irrational" in text
    assert "Catalytic equation: This does not apply, since the model has no invariants" in text
    page = reports[0]._repr_html_()
    assert "data:image/png;base64,iVBOR" in page and r"\(Q(x, y; t)\)" in page and "$" not in page
    assert r"\dots{}" not in page and "sage_nearsep" in page
    assert repr(pickle.loads(pickle.dumps(reports[1]))) == repr(reports[1])


def test_a_false_report_is_invalid(reports, tmp_path):
    data, other = (json.loads(report.to_json()) for report in reports[:2])
    kreweras = json.loads(WalkModel("kreweras").report().to_json())
    assert data["counts"] == [*map(str, WalkModel("gessel").count(9, start=(1, 0)))]
    for change in (
        {"counts": [*data["counts"][:-1], "7"]},
        {"exponent": "-5/2"},
        {"exponent": other["exponent"], "angle": other["angle"]},
        {"angle": None},
        {"start": [0, 0]},
        {"orbit_size": 6},
        {"algebraic": False},
        {"decoupling": data["decoupling"][::-1]},
        {"algebraic_certificate": data["catalytic_certificate"]},
        {"catalytic_certificate": kreweras["catalytic_certificate"]},
    ):
        assert verified(data | change, tmp_path) == 1, change
    assert verified(data | {"growth": 5}, tmp_path) == 3
    assert verified(data | {"version": 3}, tmp_path) == 2


def test_a_part_that_runs_out_of_time_stops_nothing(tmp_path):
    report = WalkModel([(-1, -1), (1, -1), (0, 1), (2, 1)]).report(timeout=2)
    assert "Algebraic equation: Undecided after 2 s." in repr(report)
    assert "Nature: Theorem" in repr(report) and verified(report.to_json(), tmp_path) == 0
    assert repr(WalkModel("gessel").report(timeout=0)).count("Undecided") > 5


def test_the_command(capsys, tmp_path):
    assert main(["walk", "W S NE", "--format", "json", "--start", "1", "1"]) == 0
    line = capsys.readouterr().out
    assert json.loads(line)["start"] == [1, 1] and verified(line, tmp_path) == 0
    assert main(["walk", "N", "W", "SE"]) == 0 and "order 6" in capsys.readouterr().out
    assert main(["walk", "W S over"]) == 2 and "'over'" in capsys.readouterr().err


@pytest.mark.parametrize(
    "function",
    [
        "1/t/(x + 1)",
        "(x^4 - x^3/t - x/t + 1)/x^2",
        "(a*x + 1)^3/((t*x - a)^2*(x^2 + t)*x)",
        "-3/(2*t)",
        "(x + sqrt(2))/(t*(x - sqrt(2))^2)",
    ],
)
def test_the_text_of_a_function_reads_back_as_that_function(function):
    input_ring, (fraction,) = read([function], "x y", Deadline.current())
    field = input_ring.field
    writer, parts = (
        Typesetter(input_ring.names.of_exponents(), False),
        [*map(field.to_flint, fraction)],
    )
    for text in writer.fraction(*parts), writer.function(field.flint, *parts, 0):
        assert not read([f"({text}) - ({function})"], "x y", Deadline.current())[1][0][0], text


def test_answers_in_a_ring():
    model, symbolic, ring = WalkModel("gessel"), load_symbolic_ring(), PolynomialRing(QQ, "x, y, t")
    x, _, t = ring.gens()
    first, second = model.invariants(ring=symbolic)
    assert (
        first.subs(t=QQ(1) / 5).subs(x=1) == -8
        and len(second.partial_fraction(symbolic.var("y")).operands()) > 2
    )
    assert model.invariants(ring=ring)[0].subs(t=QQ(1) / 5) == (x**4 - 5 * x**3 - 5 * x + 1) / x**2
    assert model.decouple(ring=ring)[0] == 1 / t - 1 / x == decouple("x*y", model, ring=ring)[0]
    nested = near_separate(model, ring=QQ["t"]["x"]["y"].fraction_field())[0]
    assert ring.fraction_field()(str(nested)) == model.invariants(ring=ring)[0]
    assert "sqrt(2)" in str(WalkModel({"W": "sqrt(2)", "S": 1, "NE": 1}).invariants(ring=symbolic))
    for wrong, words in (QQ["x, y"], "involves t"), ("SR", "must be"):
        with pytest.raises((TypeError, ValueError), match=words):
            model.invariants(ring=wrong)


def test_a_model_stands_for_its_kernel():
    model = WalkModel({"W": "a", "S": 1, "NE": 1})
    assert (
        near_separate(model)
        == model.invariants()
        == tuple(NearSeparationProblem(model).generator())
    )
    assert PoleOrbit(model).is_finite() and model.certificate().verify(model)
    assert model.decoupling_certificate().verify(model, r="x*y") and not model.certificate().verify(
        WalkModel("gessel")
    )


def test_all_latex_compiles(reports, tmp_path, capsys):
    if not shutil.which("pdflatex"):
        pytest.skip("LaTeX is not installed")
    model, curve = WalkModel(NAMED), "x_1_2^2 + w_1_2*x_1_2*y_a_b + alpha*y_a_b^2"
    variables = "x_1_2 y_a_b"
    paragraphs = [
        *reports,
        census(
            ["gessel", "a_b & 50% #1 {^~\\ \u00e9\u03b1\u2197", NAMED],
            nature=True,
            decouple=True,
            workers=1,
        ),
        model.certificate(),
        model.nature(),
        model.catalytic_equation().certificate(),
        WalkModel("kreweras").algebraic_equation().certificate(),
        WalkModel({"E": "w_1_2", "W": 1, "NE": 1, "SW": 1}).nature().certificate(),
        NearSeparationProblem(curve + " + sqrt(w_1_2)", variables).certificate(),
        NearSeparationProblem("a_1_2*c_1_2 + b*d", ("a_1_2 b", "c_1_2 d")).certificate(),
        decoupling_certificate("x_1_2/y_a_b", curve, variables),
    ]
    formulas = [
        model,
        model.kernel_equation(),
        model.catalytic_equation(),
        NearSeparationProblem(model),
        NearSeparationProblem(model).generator(),
    ]
    main([curve, "x_1_2^2 - w_1_2*y_a_b", "--variables", variables, "--format", "latex"])
    texts = [
        *map(latex, paragraphs),
        *(f"${text}$" for text in (*map(latex, formulas), *capsys.readouterr().out.splitlines())),
    ]
    body = "\n\n".join(map(str, texts))
    assert all(
        name in latex(model.certificate()) for name in (r"\alpha", "w_{1,2}", r"w_{\mathit{NE}}")
    )
    assert r"\begin{tabular}" in texts[len(reports)] and body.isascii()
    document = (
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "all.tex").write_text(document)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]


def test_each_key_of_a_report_is_held_to_its_end(tmp_path, capsys):
    model = WalkModel("gessel")
    report = model.report(start=(1, 0), parts=["excursion_equation", "asymptotics"], timeout=60)
    data = json.loads(report.to_json())
    assert report["excursion_equation"].end() == (1, 0) and data["version"] == 2
    assert verified(data, tmp_path) == 0
    assert "start (1, 0); algebraic equation: end at (1, 0)" in capsys.readouterr().out
    to_origin = data_of(model.algebraic_equation((0, 0), start=(1, 0)))
    to_axis = data_of(model.asymptotics("x-axis", start=(1, 0)))
    assert verified(data | {"algebraic_certificate": to_origin}, tmp_path) == 1
    assert verified(data | {"free_asymptotics_certificate": to_axis}, tmp_path) == 1
    # In the first version, that key is about the walks to the origin.
    assert verified(data | {"version": 1}, tmp_path) == 1
    assert verified(data | {"version": 1, "algebraic_certificate": to_origin}, tmp_path) == 0


def test_verify_says_which_walks_it_means(tmp_path, capsys):
    model = WalkModel({"N": 2, "W": 1, "SE": 1})
    certificate = model.differential_equation("x-axis", start=(1, 0)).certificate()
    assert verified(data_of(certificate), tmp_path) == 0
    subject = "[steps (-1, 0): 1, (0, 1): 2, (1, -1): 1; start (1, 0); end on the x-axis]"
    assert subject in capsys.readouterr().out
    ends = "x-axis", "y-axis", None, (0, 0)
    assert [certificate.verify(model, end=end) for end in ends] == [True, False, False, False]
    assert not model.certificate().verify(end=None)


def test_the_sentences_of_a_report():
    at_value = WalkModel("kreweras", t=QQ(1) / 4).report()
    assert (
        flat(at_value).count("has the value") == at_value._repr_html_().count("has the value") == 1
    )
    assert "dots" not in WalkModel("king").report(parts=["counts"])._repr_html_()
    orbit = WalkModel([(-1, -1), (-1, 1), (2, 0)]).report(parts=["orbit"])
    assert "is 0. With large steps, that does not show that the series is algebraic" in flat(orbit)


def test_within_a_list_a_page_is_one_formula():
    nature = WalkModel("tandem").nature()
    summary = census(["gessel"], workers=1)
    for page in nature, nature.certificate(), WalkModel("kreweras").report(), summary:
        for text in latex([page]), latex(("Title:", page)), html(page):
            assert r"\begin{array}" in text
            assert not re.search(r"\{theorem\}|tabular|paragraph|multline|\$", text)
    assert r"\begin{theorem}" in latex(nature)
