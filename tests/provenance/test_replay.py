import pytest

import tml

RUN = tml.parse(
    "val floor = 2\nval xs = [1, 5]\nval r = map (fn x => if x < floor then floor else x) xs"
).trace()


def test_the_same_branches_give_the_new_result():
    replay = RUN.replay(xs=[0, 9])
    assert (replay.ok, replay.result, replay.diverged) == (True, [2, 9], None)


def test_the_first_differing_branch_is_reported_with_its_cells():
    replay = RUN.replay(xs=[3, 0])
    assert not replay.ok and not replay
    assert replay.diverged["reason"] == "a test that was true is now false"
    assert (replay.diverged["line"], replay.diverged["code"][:12]) == (3, "if x < floor")
    assert [(c["path"], c["value"]) for c in replay.diverged["cells"]] == [
        ("floor", 2),
        ("xs[0]", 3),
    ]
    with pytest.raises(tml.Refused, match=r"xs\[0\] = 3"):
        assert replay.result


def test_a_branch_in_the_library_is_reported_at_the_users_call():
    diverged = RUN.replay(xs=[1, 5, 6]).diverged
    assert diverged["code"].startswith("map") and diverged["shape"] == ["xs[2:]"]


def test_a_slice_ignores_branches_that_it_lacks_and_keeps_its_holes():
    run = tml.parse("val a = 1; val b = 2; (a + 1, if a = 1 then 5 else 6, b)").trace()
    assert run.disclose("it.1").replay(a=7, b=9).result == (8, tml.HOLE, tml.HOLE)
    assert not run.disclose("it.2").replay(a=7).ok


def test_an_unknown_input_is_refused():
    with pytest.raises(tml.Error, match="floor, xs"):
        RUN.replay(ys=[])


def test_a_slice_notices_a_branch_behind_a_test_on_numbers_of_another_size():
    text = f"val a = true; val b = 1; (if (if a then {2**70} else 5) >= b then 1 else 2, 0)"
    assert not tml.parse(text).trace().disclose("it.1").replay(a=False).ok


def test_a_slice_of_the_whole_result_ignores_a_branch_that_nothing_needs():
    run = tml.parse("val a = 1; let val unused = if a = 1 then 2 else 3 in a end").trace()
    assert not run.replay(a=5).ok
    assert run.disclose("it").replay(a=5).result == 5


def test_a_tested_cell_that_is_an_option_is_named_as_a_cell():
    run = tml.parse(
        "val x = SOME 1; case x of SOME n => n > 0 orelse n < ~5 | NONE => false"
    ).trace()
    assert run.replay(x=-1).diverged["cells"] == [{"path": "x", "value": -1, "role": "computed"}]


def test_a_slice_also_reports_a_library_branch_at_the_users_call():
    run = tml.parse("val xs = [1]\nval n = length xs\nval r = map (fn x => x) [n]").trace()
    diverged = run.disclose("it").replay(xs=[1, 2]).diverged
    assert (diverged["line"], diverged["code"]) == (2, "length xs")
