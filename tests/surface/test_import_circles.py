"""No module imports itself by way of others, not even inside a function or only for types."""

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
