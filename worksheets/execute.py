"""Execute the worksheets on the Sage kernel. ``--refresh`` stores the new outputs."""

import subprocess
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

if __name__ == "__main__":
    folder = Path(__file__).parent
    for path in sorted(folder.glob("*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        options = {"resources": {"metadata": {"path": str(folder)}}, "record_timing": False}
        client = NotebookClient(notebook, timeout=600, kernel_name="sagemath", **options)
        # Sage's interface to Singular can leave a process behind, which must not hold our output.
        client.execute(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        kinds = [[q.output_type for q in cell.get("outputs", ())] for cell in notebook.cells]
        if any(found.count("display_data") > 20 for found in kinds):
            raise SystemExit(f"{path.name}: a cell shows its result many times")
        print(f"{path.name}: executed")
        if "--refresh" in sys.argv:
            for cell in (cell for cell in notebook.cells if "outputs" in cell):  # no progress bars
                cell.outputs = [q for q in cell.outputs if q.get("name") != "stderr"]
            nbformat.write(notebook, path)
