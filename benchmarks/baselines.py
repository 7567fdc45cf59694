"""Two ways to the orbit at infinity that a user would write without the package.

Both stop at the orbit, so they do less than the package, which goes on to a proved generator.
"""

from sage_nearsep._runtime.sage import Infinity, PolynomialRing, QQbar


def root_by_root(p):
    """Algorithm 1 in QQbar; return the numbers of poles."""
    ring, variables = PolynomialRing(QQbar, "z"), p.parent().gens()
    poles, queue = ([Infinity], []), [(0, Infinity)]
    for side, value in queue:
        rows = p.polynomial(variables[side]).list()
        rows = [ring(row.list()) for row in rows]
        fibre = rows[-1] if value is Infinity else sum(q * value**k for k, q in enumerate(rows))
        found = fibre.roots(multiplicities=False)
        if fibre.degree() < p.degree(variables[1 - side]):
            found.append(Infinity)
        for root in found:
            known = (q for q in poles[1 - side] if (q is Infinity) == (root is Infinity))
            if not any(q is root or q == root for q in known):
                poles[1 - side].append(root)
                queue.append((1 - side, root))
    return [len(side) for side in poles]


def by_resultants(p):
    """The same by Singular's resultants over the coefficient field."""
    variables, one = p.parent().gens(), p.parent().one()
    forms, infinite, layer, side, at_infinity = [one, one], [True, False], one, 0, True
    while at_infinity or not layer.is_constant():
        here, there = variables[side], variables[1 - side]
        image = one if layer.is_constant() else p.resultant(layer, here)
        if at_infinity:
            image *= p.coefficient({here: p.degree(here)})
        side, drops = 1 - side, image.degree() < (layer.degree() + at_infinity) * p.degree(there)
        at_infinity = drops and not infinite[side]
        image //= image.gcd(image.derivative(there))
        layer = image // image.gcd(forms[side])
        forms[side] *= layer
        infinite[side] |= at_infinity
    return [form.degree() + flag for form, flag in zip(forms, infinite)]
