import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def build(into, root=ROOT):
    """Builds the manual as `make docs` does."""
    command = [sys.executable, "-m", "mkdocs", "build", "--site-dir", into]
    return subprocess.run(command, cwd=root, capture_output=True, text=True)
