"""VAL, the competitions' validator, is an independent judge of plans where it is installed."""

import os
import re
import shutil
import subprocess

import pytest

VAL = shutil.which(os.environ.get("VAL", "Validate"))

needs_val = pytest.mark.skipif(VAL is None, reason="needs VAL's Validate, on PATH or as $VAL")


def value_by_val(domain, problem, plan):
    """Return the value of a plan file, or None if VAL finds the plan invalid."""
    command = [VAL, "-t", "0.0001", domain, problem, plan]
    said = subprocess.run(command, capture_output=True, text=True, timeout=60).stdout
    if "Plan valid" in said:
        return float(re.search(r"Final value: (\S+)", said)[1])
    assert "Failed plans" in said and "Bad plan description" not in said, said
    return None
