"""Breaks one rule of the product at a time: some comparison must then fail."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tml
from spec.generate.checking import notices
from tests.equivalence import test_questions as questions
from tests.equivalence import test_rows as rows
from tests.equivalence import test_runs as runs
from tests.equivalence import test_slices as slicing
from tml.machine import codegen as frames
from tml.provenance import extraction, patterns, slices, trees, why

BREAKS = {
    "a fused test has its operands backward": (
        frames.BodyCompiler.conditional,
        "2, left, right]",
        "2, right, left]",
        runs.test_results,
    ),
    "a branch's test is charged to what follows it": (
        frames.BodyCompiler.joined,
        "self.bytecode.mode is Mode.PLAIN",
        "not self.detailed",
        runs.test_views,
    ),
    "a user's view is told the wrong branch": (
        extraction.Extraction.annotation,
        '"false" if branch else "true"',
        '"true"',
        runs.test_views,
    ),
    "a disclosure's trace is left whole": (
        trees.trace_tree,
        "marks is None or marks[step]",
        "True",
        slicing.test_disclosure_of_a_matching_pattern,
    ),
    "a witness shows every difference": (
        patterns.witness,
        "found is HOLE or parent.tag.kind == CLOSURE",
        "True",
        slicing.test_disclosure_by_witness,
    ),
    "obfuscation hides only its first path": (
        slices.obfuscate,
        "inputs.marks_of(hidden)",
        "inputs.marks_of(hidden[:1])",
        slicing.test_obfuscation,
    ),
    "no cell counts as copied": (
        why.role_marks,
        "marks, COPIED",
        "marks, CALCULATED",
        questions.test_why,
    ),
    "an also mark is not recorded": (
        frames.BodyCompiler.deliver,
        "if self.marking:",
        "if False:",
        rows.test_rows,
    ),
}


@pytest.mark.parametrize("name", BREAKS)
def test_a_comparison_notices(name):
    assert notices(*BREAKS[name])


def test_the_uncompiled_machine_and_rules_broken_in_it(tmp_path):
    """Compiled code cannot be patched, so this runs on a copy of the source."""
    compiled = shutil.ignore_patterns("*.so", "*.pyd", "*.c")
    shutil.copytree(Path(tml.__file__).parent, tmp_path / "tml", ignore=compiled)
    finished = subprocess.run(
        [sys.executable, "-m", "tests.equivalence.uncompiled"],
        cwd=Path(__file__).parents[2],
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert finished.returncode == 0, finished.stderr
