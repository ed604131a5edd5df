"""Runs the commands of docs/tutorial.md. As a program, it also remakes the tutorial's pictures.

python -m tests.deployment.tutorial
"""

import os
import re
import subprocess
import tempfile
from pathlib import Path

from PIL import Image

from tests.support.data import CHECKOUT
from tests.support.studies import BIN

PAGE = CHECKOUT / "docs/tutorial.md"
PICTURES = {
    "quality": "recordings/sub-02/ses-1/sub-02_ses-1_qc.png",
    "coupling": "figures/coupling_strength.png",
    "sensitivity": "figures/sensitivity_7.png",
    "groups": "figures/groups_mi_z.png",
}


def follow(folder):
    """All that the commands print."""
    script = "\n".join(re.findall(r"(?s)```sh\n(.*?)```", PAGE.read_text()))
    env = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        ["bash", "-e", "-c", script],
        cwd=folder,
        env=env,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    assert done.returncode == 0, done.stdout[-5000:]
    return done.stdout


def save_pictures(results):
    PAGE.with_suffix("").mkdir(exist_ok=True)
    for name, path in PICTURES.items():
        with Image.open(results / path) as image:
            image = image.convert("RGB")
            image.thumbnail((900, 900))
            image.quantize(128).save(PAGE.with_suffix("") / f"{name}.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        follow(scratch)
        save_pictures(Path(scratch, "study/results"))
