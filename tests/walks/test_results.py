"""Results about a model: they combine, compare, travel between processes, and display."""

import json
import multiprocessing
import pickle
import re
import subprocess
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

import pytest
import sage_names as sage

from sage_nearsep import Certificate, UndecidedError, near_separate
from sage_nearsep._counting.counter import Counter
from sage_nearsep._counting.numbers import integers
from sage_nearsep._output.numbers import decimal
from sage_nearsep._runtime.sage import AA, QQ, NumberField, PolynomialRing, latex
from sage_nearsep._search.walks import facts
from sage_nearsep.walks import Report, WalkModel, census
from support import DATA, data_of

METHODS = "nature", "kernel_equation", "catalytic_equation", "algebraic_equation", "report"
KREWERAS = WalkModel("kreweras")
R = PolynomialRing(QQ, "x, y, t")
x, y, t = R.gens()


def flat(thing):
    return " ".join(str(thing).split())


def asked(model, method, **options):
    quick = ["steps", "counts", "group", "invariants", "exponent", "nature", "catalytic_equation"]
    return getattr(model, method)(**options, **({"parts": quick} if method == "report" else {}))


def result(task):
    weight, method = task
    return asked(WalkModel({"W": weight, "S": 1, "NE": 1}), method)


def forbid_searches(monkeypatch):
    def refuse(*arguments):
        raise AssertionError("a second search")

    monkeypatch.setattr(facts.Facts, "_once", refuse)


@pytest.mark.parametrize("weight", [1, "2^(1/3)"])
def test_results_come_back_from_pools_without_a_search(weight, monkeypatch):
    tasks = [(weight, method) for method in METHODS]
    expected, fork = [*map(result, tasks)], multiprocessing.get_context("fork")
    with ProcessPoolExecutor(1, fork) as executor, fork.Pool(1) as pool:
        executor.submit(int).result()
        forbid_searches(monkeypatch)  # the workers have been forked before this
        found = [*executor.map(result, tasks)], pool.map(result, tasks)
    for results in found:
        assert results == expected and [*map(repr, results)] == [*map(repr, expected)]
        assert results[-1]["nature"] == expected[0]
        assert results[-1].to_json() == expected[-1].to_json()


def test_results_come_back_from_parallel():
    from sage.parallel.decorate import parallel

    found = {
        task[0][0]: value for task, value in parallel(2)(lambda m: result((1, m)))(list(METHODS))
    }
    assert found == {method: asked(KREWERAS, method) for method in METHODS}


def test_stored_results_open_without_a_search(monkeypatch):
    forbid_searches(monkeypatch)
    *results, series = pickle.loads((DATA / "walk-results-v1.pickle").read_bytes())
    assert [q.model().steps() for q in results] == [KREWERAS.steps()] * len(results)
    assert results[0].is_algebraic() and results[3].holds(10) and "Rule 3" in repr(results[4])
    assert results[4]["exponent"] == QQ(-5) / 2 and results[5].model().weights()[-1, 0] ** 2 == 2
    assert series.subs(x=1, y=1).list() == [1, 1, 3]


def test_equal_results_say_the_same():
    for method in METHODS:
        first, second = (asked(WalkModel(steps), method) for steps in ("W S NE", "kreweras"))
        assert first == second and hash(first) == hash(second) and first.model() == KREWERAS
        assert first != asked(KREWERAS, method, start=(1, 1)) != asked(WalkModel("gessel"), method)
    assert KREWERAS.algebraic_equation((1, 0)) != KREWERAS.algebraic_equation((0, 1))
    assert KREWERAS.nature() != KREWERAS.kernel_equation()


def test_a_report_decides_the_invariants_once(monkeypatch):
    calls, decide = [], facts.decide
    monkeypatch.setattr(
        facts, "decide", lambda *given: calls.append(given[0].terms) or decide(*given)
    )
    assert json.loads(WalkModel("tandem").report().to_json())["orbit_size"] == 6
    assert len(calls) == 2 and calls[0] != calls[1]  # the second is for the reversed walks
    assert WalkModel("simple").report()["nature"].is_d_finite() and len(calls) == 3


def test_parts_of_a_report():
    report = WalkModel("simple").report(parts=["Nature", "algebraic equation", "counts"])
    assert isinstance(report, Report) and [*report] == ["counts", "nature", "algebraic_equation"]
    assert report["counts"][:4] == [1, 2, 6, 18] and "Group" not in repr(report)
    with pytest.raises(ValueError, match="does not decouple"):
        report["algebraic_equation"]
    with pytest.raises(KeyError, match="no part"):
        report["group"]
    with pytest.raises(ValueError, match="its parts are"):
        KREWERAS.report(parts=["natur"])
    paper = latex(WalkModel("simple").report())
    assert r"\begin{theorem}" in paper and "orbit sum" in paper and r"\[" in paper
    assert "not apply" not in paper and "()" not in paper and "Algebraic" not in paper


def test_formulas_combine_in_a_ring():
    model = WalkModel({"E": 1, "W": 2, "NE": QQ(1) / 2, "SW": 4})
    for ring in R, sage.SR, R.fraction_field():
        kernel, steps = model.kernel(ring=ring), model.step_polynomial(ring=ring)
        assert not R.fraction_field()(str(kernel - ring(x * y) * (1 - ring(t) * steps)))
    series, right = model.series(6, ring=R), x * y
    for (i, j), c in model.kernel_equation().sections(ring=R).items():
        right += c * series(x if i is None else 0, y if j is None else 0, t)
    assert (model.kernel(ring=R) * series - right) % t**6 == 0 and series.parent() is R
    first, _ = model.invariants(ring=R)
    level = 1 / model.step_polynomial(ring=R)
    assert all(first(X, Y, level) == first(x, y, level) for X, Y in model.group(ring=R))
    assert model.involutions(ring=R)[0] == model.group(ring=R)[1]
    assert WalkModel("simple").orbit_sum(ring=R) * t == t * (x - 1 / x) * (y - 1 / y)
    wide = PolynomialRing(QQ, "Q, t, a")
    assert KREWERAS.algebraic_equation().polynomial(ring=wide).degrees() == (3, 6, 0)
    with pytest.raises(ValueError, match="involves a"):
        WalkModel({"W": "a", "S": 1, "NE": 1}).kernel(ring=R)


def test_substitution_in_a_series():
    series = WalkModel({"W": "a", "S": 2, "NE": 1}).series(5)
    counts = WalkModel({"W": 3, "S": 2, "NE": 1}).count(4, "x-axis")
    assert series.subs(x=1, y=0, a=3).list() == counts
    assert series.subs({series.base_ring().gen(): 1}).subs(y=0, a=3).list() == counts
    assert KREWERAS.series(4).subs(x=sage.SR.var("z"), y=1)[1] == sage.SR.var("z")


def test_reverse_mirror_and_drift():
    model = WalkModel({(2, -1): 3, (-1, 0): "w", (0, 1): 1})
    assert model.count(7, (1, 2), (3, 0)) == model.reverse().count(7, (3, 0), (1, 2))
    assert model.count(5, "x-axis") == model.mirror().count(5, "y-axis")
    assert [q.subs(w=1) for q in model.drift()] == [1, QQ(-2) / 5]
    with pytest.raises(ValueError, match="add up to 0"):
        WalkModel({"N": 1, "E": -1}).drift()


def test_no_fraction_within_a_fraction():
    pairs = (
        KREWERAS.invariants(),
        WalkModel("gessel").decouple(),
        near_separate("x^2/3 + x*y + 2*y/x"),
    )
    for text in map(
        latex, [*filter(None, pairs), WalkModel({"W": "sqrt(2)/3", "S": 1, "NE": 1}).invariants()]
    ):
        tokens, stack = re.findall(r"\\frac|[{}]", text), []
        for before, token in zip(["", *tokens], tokens):
            assert token != r"\frac" or not any(stack), text
            stack += [before in (r"\frac", "}")] if token == "{" else []
            stack = stack[:-1] if token == "}" else stack
        assert r"\frac" in tokens


@pytest.mark.parametrize(
    "steps, text",
    [
        (dict.fromkeys(["W", "N", "E", "SW"], 10**8), "mu = 379960475.359607173..."),
        (dict.fromkeys(["W", "N", "E", "SW"], QQ(1) / 10**30), "mu = 3.799604753...*10^-30"),
        ("W N E SW", "alpha = -2.610603552..., which is irrational"),
        ("N SE SW", "modulo 4, grow like mu^n*n^alpha, with mu = 2*sqrt(2) and"),
        ("N E SE SW W", "mu = 2 + 2*sqrt(2) and"),
        ({"W": 2, "S": 1, "NE": 1}, "mu = 3*2^(1/3) and"),
    ],
    ids=str,
)
def test_each_digit_is_right(steps, text):
    assert text in flat(WalkModel(steps).report(parts="exponent"))


def test_only_shared_digits_are_printed():
    assert decimal(Fraction(12399, 10**4), Fraction(12401, 10**4), False) == "1.2..."
    assert decimal(Fraction(-2, 3), Fraction(-2, 3), False) == "-0.6666666666..."


def test_positivity_is_judged_in_the_field_of_the_reduced_weights():
    i = sage.QuadraticField(-1).gen()
    plain = WalkModel({"W": 2, "N": 1, "E": 1, "SW": 1}).nature()
    for weights in {"W": 0 * i + 2}, {"W": 2, (0, 0): i}, {"W": 2, (0, 0): "1/a"}:
        nature = WalkModel({"N": 1, "E": 1, "SW": 1} | weights).nature()
        assert nature._answers == plain._answers
    zeta = sage.CyclotomicField(8).gen()
    model = WalkModel({"W": zeta + 1 / zeta, "N": 1, "E": 1, "SW": 1})
    data = data_of(model.nature())
    assert data["claim"] == "not D-finite" and Certificate.from_json(data).verify(model)
    data["proof"]["subfield"]["weights"][0] = [2]
    assert not Certificate.from_json(data).verify()


def test_a_reason_comes_from_the_search():
    text = flat(WalkModel({"W": "I", "N": 1, "E": 1, "SW": 1}).nature())
    assert "no real embedding of their field makes all weights positive" in text
    empty = data_of(KREWERAS.nature()) | {"claim": "unknown", "proof": {"rules": []}}
    assert flat(Certificate.from_json(empty)).endswith(
        "The certificate does not say whether Q is algebraic, D-finite or D-algebraic."
    )
    with pytest.raises(ValueError, match="'region'"):
        Certificate.from_json(data_of(KREWERAS.nature()) | {"region": "three quadrants"})


def test_a_name_has_one_meaning():
    model = WalkModel({"W": "U", "S": "S", "NE": "V*J*f*mu"})
    assert not re.search(r"\b([USV]|[Jf]\([xy]\)) =", flat(model.report()))
    assert "Q(" not in flat(WalkModel({"W": "Q", "S": 1, "NE": 1}).report())
    data = data_of(WalkModel({"W": "w", "S": 1, "NE": 1}).catalytic_equation())
    assert not Certificate.from_json(data | {"parameters": ["t", "Q_0_0"]}).verify()


@pytest.mark.parametrize("name", ["t", "x"])
def test_a_generator_with_the_name_of_a_variable(name):
    root = NumberField(QQ["z"]([-3, 0, 1]), name, embedding=AA(3).sqrt()).gen()
    with pytest.warns(UserWarning, match="names both"):
        model = WalkModel({"W": root, "S": 2, "NE": 1})
        twin = pickle.loads(pickle.dumps(model))
    assert twin.kernel().parent() == model.kernel().parent() and twin.nature().is_algebraic()


def test_the_group_on_the_curve(run):
    rates = {"E": 1, "N": 1, "W": 2, "S": 2, "NE": 1, "NW": 3, "SE": 3}
    model = WalkModel({step: QQ(rate) / 13 for step, rate in rates.items()}, t=1)
    assert len(model.group()) == 6 and (model.orbit_sum() == 0) == (model.decouple() is not None)
    assert model.orbit_sum("x + y^2") == 0
    code, out, _ = run("walk", " ".join(f"{s}: {r}," for s, r in rates.items()), "--t", "1/13")
    assert code == 0 and "It has order 6" in out
    with pytest.raises(ValueError, match="single variable"):  # the kernel has the factor x + 1
        WalkModel("(x + 1)*(y + 1/y + 1/x) + 1 + 0*x*y", t=1).group()


def test_huge_and_stretched_models():
    with pytest.raises(UndecidedError):
        WalkModel({"N": 10**500, "S": 1, "E": 1, "W": 1, "NE": 1}).growth(timeout=0.2)
    steps = [(2, -1), (-2, 0), (0, 2), (1, 1), (-2, 2), (0, 1)]
    tripled = WalkModel([(3 * i, 3 * j) for i, j in steps])
    assert tripled.growth().minpoly() == WalkModel(steps).growth().minpoly()
    report = WalkModel("(1,1) (-500,-500) (0,1) (1,0)").report(parts="kernel equation")
    assert len(repr(report)) < 3000 and "abridged" in repr(report)
    assert "(501 digits)" in repr(WalkModel({"N": 10**500, "S": 1, "E": 1}).report(parts="steps"))


@pytest.mark.parametrize(
    "weight, modulus", [(1, None), (3, None), (3, 2**29 - 3), (10**6, 2**61 - 1)]
)
def test_the_estimate_of_the_memory_is_not_too_low(weight, modulus):
    weights = {(1, 0): weight, (0, 1): 1, (-1, 0): 1, (0, -1): weight, (1, 1): 1}
    counter = Counter(integers(weights, modulus), (0, 0), 150, (None, None))
    tracemalloc.start()
    list(counter.counts())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 0.95 * peak < counter.peak_bytes() < 2.5 * peak


def test_paragraphs_are_shown_as_html():
    from IPython.core.formatters import DisplayFormatter

    things = [getattr(KREWERAS, method)() for method in METHODS]
    things += [KREWERAS.certificate(), things[2].certificate(), census(["gessel"], progress=False)]
    for thing in things:
        shown = DisplayFormatter().format(thing)[0]
        assert "text/latex" not in shown and "$" not in shown["text/html"]
        assert "theorem}" not in shown["text/html"] and "csname" not in shown["text/html"]


def test_show_in_sage_gives_html():
    code = (
        "import sage_names; from sage_nearsep.walks import WalkModel\n"
        "from sage.repl.rich_output import get_display_manager, pretty_print\n"
        "from sage.repl.rich_output.backend_doctest import BackendDoctest\n"
        "class Notebook(BackendDoctest):\n"
        "    def supported_output(self):\n"
        "        return {*super().supported_output(), get_display_manager().types.OutputHtml}\n"
        "get_display_manager().switch_backend(Notebook())\n"
        "pretty_print(WalkModel('kreweras').nature())"
    )
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=DATA.parent, capture_output=True, text=True
    )
    assert done.stdout.startswith(r"<p><b>Theorem.</b>"), done.stderr
