"""What several test modules need."""

import os
import shutil
from pathlib import Path

import pytest

from basic_port.files import golden_path, load_json

ROOT = Path(__file__).parent.parent
ST12 = [143, 108, 156, 84, 195, 144, 204, 108, 247, 180, 252, 132, 299, 216, 300, 156]
PROGRAMS = ("traditional", "improved", "shiskin")


def oracle(name):
    return load_json(golden_path("oracles", f"{name}.json"))["runs"]


def close(expected, tolerance=1e-9):
    return pytest.approx(expected, rel=tolerance, abs=0)


def needs(program):
    """Skip where an outside program is missing, except in CI, which must have it."""
    missing = not shutil.which(program) and not os.environ.get("CI")
    return pytest.mark.skipif(missing, reason=f"needs {program}")
