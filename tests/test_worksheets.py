"""The stored worksheets can be read without scrolling sideways."""

import json

import pytest

from support import ROOT

WIDTH = 88  # that of the package's own paragraphs


def texts_of(cell):
    yield cell["source"]
    for output in cell["outputs"]:
        data = output.get("data", {})
        yield output.get("text") or (data["text/plain"] if len(data) == 1 else [])


@pytest.mark.parametrize("path", sorted(ROOT.glob("worksheets/*.ipynb")), ids=lambda p: p.stem)
def test_no_line_is_too_wide(path):
    cells = [cell for cell in json.loads(path.read_text())["cells"] if cell["cell_type"] == "code"]
    lines = [line.rstrip() for cell in cells for text in texts_of(cell) for line in text]
    assert lines and not [line for line in lines if len(line) > WIDTH]
