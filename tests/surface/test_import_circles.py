"""No module imports itself by way of others, not even inside a function or only for types."""

import subprocess
import sys

import grimp

# Expressions hold declarations, which hold expressions.
ML_CHECKER = {"bindings", "declarations", "expressions", "inputs"}
GRAMMARS = [{f"tml.languages.ml.typecheck.{name}" for name in ML_CHECKER}]


def test_the_only_circles_are_those_of_a_grammar():
    graph = grimp.build_graph("tml", cache_dir=None)
    reached = {module: graph.find_upstream_modules(module) for module in graph.modules}
    circles = [
        {module, *[other for other in others if module in reached[other]]}
        for module, others in reached.items()
    ]
    assert all(grammar in circles for grammar in GRAMMARS)
    assert [each for each in circles if len(each) > 1 and each not in GRAMMARS] == []


def test_the_machine_and_verification_load_no_language():
    code = (
        "import sys, tml.machine.loop, tml.machine.compiler, tml.slicefile.verification\n"
        "print([name for name in sys.modules if name.startswith('tml.languages')])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"
