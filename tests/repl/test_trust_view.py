import runpy
from pathlib import Path


def test_the_example_of_a_users_view(capsys):
    runpy.run_path(Path(__file__).parents[2] / "examples" / "trust_view.py", run_name="__main__")
    assert capsys.readouterr().out == "books 3\nall 2\npick 1\n"
