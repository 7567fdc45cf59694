"""Known cases and seeded families of polynomials, for the tests and the benchmarks."""

import copy
import json
import random
from pathlib import Path

from sage_nearsep import Certificate, NearSeparationProblem
from sage_nearsep._algebra.primes import Random
from sage_nearsep._arith import meter
from sage_nearsep._check.encoding import from_data
from sage_nearsep._check.walks.record import read_certificate
from sage_nearsep._input.reading import read_curve, read_decoupling
from sage_nearsep._runtime.deadline import Deadline
from sage_nearsep._runtime.sage import QQ, NumberField, PolynomialRing, matrix
from sage_nearsep._search.decoupling.obstructions import Refuter
from sage_nearsep._search.separation.solver import head_start

DATA = Path(__file__).parent / "data"
ROOT = Path(__file__).parents[1]

R = PolynomialRing(QQ, "x, y")
x, y = R.gens()
Z = PolynomialRing(QQ, "z")
z = Z.gen()

KREWERAS = x * y - x - y - x**2 * y**2
GESSEL = x * y - 1 - y - x**2 * y - x**2 * y**2
RANK_ONE = x**2 * y**2 + 2 * x * y - x - y + 1


def lines_of(name):
    return [json.loads(line) for line in (DATA / name).read_text().splitlines()]


CASES = {case["name"]: case for case in lines_of("cases.jsonl")}
WALKS = lines_of("walks.jsonl")


def case(name):
    """Return a case's polynomial, over its own field."""
    data, field = CASES[name], None
    if "field" in data:
        field = NumberField(PolynomialRing(QQ, "a")(data["field"]), "a")
    question = read_curve(data["p"], "x y", Deadline.current(), field=field)
    return question.input_ring.polynomial(*question.given)


def fresh(p, variables=None):
    """Return the problem without a verdict that another test may have left in it."""
    problem = NearSeparationProblem(p, variables)
    problem._verdicts.clear()
    return problem


def flat(thing):
    """Return what something prints, on one line."""
    return " ".join(str(thing).split())


def data_of(thing):
    """Return a certificate as JSON data, or the certificate of a problem or an orbit."""
    certificate = thing if isinstance(thing, Certificate) else thing.certificate()
    return json.loads(certificate.to_json())


def flaw(data, **proof):
    """Return why a certificate fails after some keys of its proof have changed, or None."""
    changed = data | {"proof": data["proof"] | proof}
    return meter.flaw(from_data(changed).check, Deadline.current())


def failure(data, **changes):
    """The same for a certificate about a model, whose own keys may change too."""
    data = copy.deepcopy(data)
    for key, value in changes.items():
        (data["proof"] if key in data["proof"] else data)[key] = value
    return meter.flaw(read_certificate(data).check, Deadline.current())


def nature_failure(data, claim=None, **changes):
    """The same for a nature, whose proof may also get facts that it lacks."""
    data = copy.deepcopy(data) | ({"claim": claim} if claim else {})
    for key, value in changes.items():
        (data if key in ("steps", "start", "weights", "denominator") else data["proof"])[key] = (
            value
        )
    return meter.flaw(read_certificate(data).check, Deadline.current())


def stated_weights(*numbers):
    return {"weights": [[[c, 0, 0, 0, 0]] for c in numbers], "denominator": [[1, 0, 0, 0, 0]]}


def terms(p):
    return [[int(c), int(i), int(j), 0] for (i, j), c in R(p).dict().items()]


def fraction(h):
    return [terms(h.numerator()), terms(h.denominator())]


def degree(f):
    return max(f.numerator().degree(), f.denominator().degree())


def degrees(pair):
    return pair and [degree(h) for h in pair]


def random_function(rng, d, size=5, polynomial=False):
    """Return the numerator and denominator of a rational function of degree exactly d."""
    while True:
        top, bottom = (Z([rng.randint(-size, size) for _ in range(d + 1)]) for _ in range(2))
        bottom = Z.one() if polynomial else bottom
        if bottom and max(top.degree(), bottom.degree()) == d and top.gcd(bottom) == 1:
            return top, bottom


def substitute(p, u, v):
    """Return the numerator of p(u(x), v(y))."""
    (m, n), (a, b), (c, d) = p.degrees(), [R(q(x)) for q in u], [R(q(y)) for q in v]
    return sum(k * a**i * b ** (m - i) * c**j * d ** (n - j) for (i, j), k in p.dict().items())


def multiple(f, g):
    return R(f[0](x) * g[1](y) - g[0](y) * f[1](x))


def difference(rng, d, size=5):
    """Return the numerator of (f(x) - f(y))/(x - y), for a random f of degree d."""
    f = random_function(rng, d, size)
    return multiple(f, f) // (x - y)


_SEEDS = [
    "kreweras",
    "gessel",
    "torsion-5",
    "torsion-7",
    "torsion-12",
    "hyperbolas",
    "agm",
    "graph",
]


def planted(rng, limit=6):
    """Return a near-separable polynomial of bidegree up to a limit, and its generator's degrees."""
    kind = rng.randrange(4)
    if kind == 0:
        d, e = rng.randint(1, limit), rng.randint(1, limit)
        return multiple(random_function(rng, d), random_function(rng, e)), [d, e]
    if kind == 1:
        d = rng.randint(3, min(limit + 1, 7))
        base, sizes = difference(rng, d), [d, d]
    else:
        name = rng.choice(_SEEDS)
        base, sizes = case(name), CASES[name]["degrees"]
    inner = [rng.randint(1, max(min(limit // k, 3), 1)) for k in base.degrees()]
    p = substitute(base, *(random_function(rng, k, 3) for k in inner))
    return p, [a * b for a, b in zip(sizes, inner)]


def is_curve(p):
    """Whether p is more than a product A(x) B(y)."""
    return (
        bool(p) and matrix(QQ, {tuple(e): c for e, c in p.dict().items()}).dense_matrix().rank() > 1
    )


def dense(rng, m, n, size=9):
    return R({(i, j): rng.randint(-size, size) for i in range(m + 1) for j in range(n + 1)})


def _sparse(rng, limit):
    support = [(rng.randint(0, limit), rng.randint(0, limit)) for _ in range(rng.randint(3, 7))]
    return R({point: rng.choice([-3, -2, -1, 1, 1, 1, 2, 5]) for point in support})


def _singular(rng, limit):
    """A rational curve, with as many singular points as can be, or one with a multiple point."""
    if rng.randrange(2):
        ring = PolynomialRing(QQ, "x, y, z")
        u, v, w = ring.gens()
        (a, b), (c, d) = (random_function(rng, rng.randint(2, min(limit, 6)), 3) for _ in range(2))
        return R((a(w) - u * b(w)).resultant(c(w) - v * d(w), w))
    p, order = dense(rng, rng.randint(2, limit), rng.randint(2, limit)), rng.randint(2, 3)
    p = R({e: c for e, c in p.dict().items() if sum(e) >= order})
    return R(p(x + rng.randint(-2, 2), y + rng.randint(-2, 2)))


def _composed(rng, limit):
    base = dense(rng, rng.randint(2, 3), rng.randint(2, 3))
    inner = [rng.randint(1, limit // max(k, 1)) for k in base.degrees()]
    if rng.randrange(3):
        return substitute(base, *(random_function(rng, k, 3) for k in inner))
    return R(base(x ** inner[0], y ** inner[1]))


def _reducible(rng, limit):
    def factor():
        if rng.randrange(2):
            return planted(rng, limit // 2)[0]
        return dense(rng, rng.randint(1, limit // 2), rng.randint(1, limit // 2), 3)

    return factor() * factor()


def _perturbed(rng, limit):
    p = planted(rng, limit)[0]
    return p + rng.choice([-1, 1]) * rng.choice(p.monomials())


FAMILIES = {
    "dense": lambda rng, limit: dense(rng, rng.randint(1, limit), rng.randint(1, limit)),
    "sparse": _sparse,
    "singular": _singular,
    "composed": _composed,
    "reducible": _reducible,
    "perturbed": _perturbed,
}


def sample(family, seed, limit=10):
    """Return a seeded member of a family, with a factor in both variables."""
    rng = random.Random(f"{family} {seed}")
    while True:
        p = FAMILIES[family](rng, limit)
        if is_curve(p) and max(p.degrees()) <= limit:
            return p


def moebius(rng):
    return random_function(rng, 1, 3)


def chebyshev(n):
    low, high = Z(2), z
    for _ in range(n - 1):
        low, high = high, z * high - low
    return high


def finite_order_map(rng):
    """Return a power, a Chebyshev polynomial or a Lattes map, perhaps after a Moebius change."""
    kind, field = rng.randrange(5), Z.fraction_field()
    if kind < 2:
        h = z ** rng.randint(2, 9)
    elif kind < 4:
        h = chebyshev(rng.randint(3, 7))
    else:  # the doubling on y^2 = z^3 + a z + b
        a, b = rng.choice([(1, 0), (0, 1), (-1, 0), (1, 1)])
        h = (z**4 - 2 * a * z**2 - 8 * b * z + a**2) / (4 * (z**3 + a * z + b))
    top, bottom = moebius(rng) if rng.randrange(3) else (z + rng.randint(0, 2), Z.one())
    return field(h)(top / bottom)


def traced(rng):
    """Return the curve (u(z), v(z)) of two such maps."""
    u, v = finite_order_map(rng), finite_order_map(rng)
    ring = PolynomialRing(QQ, "x, y, z")
    a, b, w = ring.gens()
    first, second = (h.numerator()(w) - c * h.denominator()(w) for h, c in ((u, a), (v, b)))
    return R(first.resultant(second, w)).factor()[-1][0]


def mixed_factors(rng):
    """Return a product of proper factors of u(x) - u(y), for two such maps or their composites."""
    total = R.one()
    for _ in range(2):
        u = finite_order_map(rng)
        u = u if degree(u) > 4 else (z ** rng.randint(2, 3))(u)
        parts = u.numerator(), u.denominator()
        factors = [q for q, _ in multiple(parts, parts).factor() if not q.divides(total)]
        total *= rng.choice(factors) if factors else 1
    return total


HUNTED = {"traced": traced, "mixed factors": mixed_factors}


def planted_function(rng, p):
    """Return f - g + q p, with multiple poles, poles at branch points, or poles that meet."""
    branches = [R(q) for q, _ in (p.resultant(p.derivative(y), y) or x).factor()]
    near = rng.choice([7, 11, 13, 7 * 11 * 13 * 17 * 19])
    total = R.fraction_field()(p * (x + y) / (x * y + 17))
    for v in x, y:
        c = rng.randint(-3, 3)
        poles = [R.one(), (v - c) ** rng.randint(1, 3), (v - c) * (v - c - near), near * v - 1]
        poles += branches[:2] if v is x else []
        bottom = rng.choice(poles)
        total += R(Z([rng.randint(-3, 3) for _ in range(rng.randint(1, 4))])(v)) / bottom
    return total


def refutes(seed):
    """Whether the search finds an obstruction for a planted function, at its first primes."""
    rng = random.Random(seed)
    small = dense(rng, 2, 2, 4)
    p = rng.choice([small, small, dense(rng, 3, 2, 4), R(small(x**2, y)), planted(rng, 3)[0]])
    if not is_curve(p):
        return False
    deadline = Deadline.current()
    ring, _, curve, (r,) = read_decoupling(planted_function(rng, p), p, None, deadline)
    refuter = Refuter(curve, tuple(curve.field.to_terms(*r)), ring.names, Random(), deadline)
    return head_start(refuter.search(), 30_000, deadline) is not None


def small_question(seed):
    """Return a function and a sparse or reducible curve with small coefficients, or None."""
    rng = random.Random(seed)

    def polynomial(size, is_total):
        points = [
            (i, rng.randint(0, size - i * is_total)) for i in rng.choices(range(size + 1), k=4)
        ]
        return R({point: rng.choice([-3, -2, -1, -1, 1, 1, 1, 2, 3]) for point in points})

    is_total = rng.randrange(2)
    if rng.randrange(2):
        p = polynomial(rng.choice([2, 2, 3, 3, 4]), is_total)
    else:
        p = polynomial(1, is_total) * polynomial(rng.randint(1, 1 + is_total), is_total)
    r = rng.choice(
        [x * y, x / y, 1 / (x + y), x**2 * y, 1 / (x * y), 1 / (x - y + 1), x * y / (x + 1)]
    )
    return (r, p) if is_curve(p) and p.gcd(R(r.denominator())).degree() == 0 else None
