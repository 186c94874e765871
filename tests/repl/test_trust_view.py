import runpy

from tests.kit import EXAMPLES


def test_the_example_of_a_users_view(capsys):
    runpy.run_path(EXAMPLES / "trust_view.py", run_name="__main__")
    assert capsys.readouterr().out == "books 3\nall 2\npick 1\n"
