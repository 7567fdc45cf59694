"""Private: the only code on which a verdict rests. It needs python-flint, and not Sage.

Read it in this order:

- ``claims``: what can be claimed, and how a check fails
- ``terms``, ``places``, ``field``: polynomials as data, modulo a prime, and exactly
- ``curve``: the polynomial of a certificate, and Lemma 3
- ``orbits``, ``hensel``, ``functions``: what several kinds of proof have in common
- ``kinds``: one file for each kind of proof, beside its lemma in ``doc/proofs.rst``
- ``record``, ``encoding``: a whole certificate, and its JSON form
- ``lines``, ``rows``, ``answers``: the other statements on a line of a census or of the command
- ``intersection``: the answer of ``intersect_fields``
"""
