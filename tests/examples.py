"""Runs the Python of docs/programming.md against a built program: python tests/examples.py PATH/TO/indri"""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent


def main(indri: Path) -> None:
    page = (ROOT / "docs/programming.md").read_text(encoding="utf-8")
    [commands], [printed] = (re.findall(rf"```{kind}\n(.*?)```", page, re.DOTALL) for kind in ("sh", "text"))
    search = os.pathsep.join([str(Path(sys.executable).parent), str(indri.parent), os.environ["PATH"]])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "examples").symlink_to(ROOT / "examples")
        output = subprocess.check_output(["sh", "-ec", commands], cwd=folder, env={"PATH": search}, text=True)
        assert output.startswith(printed.removesuffix("…\n")), output
        sound = json.loads(subprocess.check_output([indri, "info", "pluck.wav", "--json"], cwd=folder))
        assert (sound["rate"], sound["frames"]) == (48000, 96000), sound

        # What Indri hears in the sound, and writes itself, is what was constructed.
        subprocess.check_output([indri, "analyze", "pluck.wav", "-o", "violin.indri"], cwd=folder)
        found = subprocess.check_output([sys.executable, "examples/read_analysis.py", "violin.indri"], cwd=folder, text=True)
        strongest = np.array(re.findall(r"([\d.]+) Hz, (-[\d.]+) dB", found)[:3], dtype=float)
        number = np.arange(1, 4)
        assert np.allclose(strongest[:, 0], 220 * number, rtol=0.003), found
        assert np.allclose(strongest[:, 1], 20 * np.log10(0.3 / number), atol=1), found

        for snippet in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
            subprocess.check_output([sys.executable, "-c", snippet], cwd=folder)
    print("The Python examples run.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
