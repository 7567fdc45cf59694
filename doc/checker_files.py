"""Which files of the checker a verdict rests on, found by following the imports."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "sage_nearsep"
TRUSTED = "_arith", "_text", "_check"


def _imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for place in (module / alias.name for alias in node.names):
                files = (
                    q for p in (place, module) for q in (p.with_suffix(".py"), p / "__init__.py")
                )
                yield next(q for q in files if q.is_file())


def needed_by(name):
    """Return the trusted files that one file needs, each behind those that it imports."""
    seen, order = set(), []

    def visit(path):
        if path not in seen and path.relative_to(PACKAGE).parts[0] in TRUSTED:
            seen.add(path)
            for other in _imports(path):
                visit(other)
            order.append(path.relative_to(PACKAGE).as_posix())

    visit(PACKAGE / name)
    return order


def size(names):
    """Return the number of lines that are not blank."""
    lines = (line for name in names for line in (PACKAGE / name).read_text().splitlines())
    return sum(bool(line.strip()) for line in lines)
