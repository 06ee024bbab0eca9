import numpy as np
import pytest

import engine
from tests.readers.samples import (
    PAIRS,
    TEXT_SAMPLES,
    branch,
    edited,
    from_text,
    mat_file,
    pairs,
    refused,
    tables_of_six,
)

SIX = TEXT_SAMPLES["matpower"]["six.m"].decode()


def with_code(code):
    return from_text(SIX + code, "six.m")


def test_names_keep_their_quotes_and_comment_marks():
    assert with_code("").labels[:3] == ("Source", "Sète", "O'Hare; 50%")


def test_what_is_dropped_is_listed():
    dropped = " ".join(with_code("").warnings)
    for words in ("type 4 (1): 7", "out of service (1): 4–6", "open switches (1): 2–6", "injecting (1): 1–6"):
        assert words in dropped


@pytest.mark.parametrize(
    "code",
    [
        "mpc.bus(4, PD) = 1;",
        "mpc.bus(mpc.bus(:, BUS_I) == 4, QD) = -2;",
        "k = find(mpc.bus(:, 1) > 3 & mpc.bus(:, 1) < 5); mpc.bus(k, 3:4) = [1 2];",
        "mpc.gen = [mpc.gen; 4 zeros(1, 9)];",
        "mpc.gen(end + 1, :) = [4 0 0 0 0 1 100 0 0 0];",
        "define_constants, mpc.gen(2, GEN_BUS) = 2^2;",
        "mpc.storage = [4 0 0];",
        "mpc.wind_farms = [4 30];",
        "mpc.bus(4, BUS_TYPE) = PV;",
    ],
)
def test_later_statements_make_a_bus_inject(code):
    assert with_code(code).zero_injection == {"3"}


@pytest.mark.parametrize(
    ("cells", "value"),
    [
        ("1 -2", 1 - 2j),
        ("1 - 2 3", -1 + 3j),
        ("1-2, 3", -1 + 3j),
        ("-2^2 2^-1", -4 + 0.5j),
        ("(1 + 2)*2 1D1", 6 + 10j),
    ],
)
def test_cells_are_worked_out_as_matlab_does(cells, value):
    assert branch(with_code(f"mpc.branch(1, 3:4) = [{cells}];"), "1", "2").impedance == value


def test_rows_can_be_deleted():
    assert pairs(with_code("mpc.branch(1, :) = [];")) == PAIRS - {"1-2"}


@pytest.mark.parametrize("code", ["mpc.bus(:, PD) = rand(7, 1);", "for k = 1:7, mpc.bus(k, PD) = 1; end"])
def test_loads_that_only_running_would_give_count_as_loads(code):
    grid = with_code(code)
    assert not grid.zero_injection
    assert "line 40 (an edit of mpc.bus)" in grid.warnings[-1]


@pytest.mark.parametrize(
    "code",
    [
        "mpc = scale_load(2, mpc);",
        "if more\n mpc.gen = [4 0];\nend",
        "mpc.branch(pick(), :) = [];",
        "mpc.gen(end + 1, :) = new_unit(4);",
        "mpc.bus = zeros(1e6, 1e6);",
        "mpc.gen = " + "(" * 5000 + "1" + ")" * 5000,
    ],
    ids=range(6),
)
def test_tables_that_only_running_would_give_are_refused(code):
    with refused("six.m, line 4", "cannot be read"):
        with_code(code)


def test_commands_are_reported_and_not_run(tmp_path):
    grid = with_code(f"system('touch {tmp_path}/ran');")
    assert not list(tmp_path.iterdir())
    assert "never run" in grid.warnings[-1]


def test_a_second_function_is_not_part_of_the_case():
    assert with_code("function mpc = other\nmpc.bus(4, 3) = 1;").zero_injection == {"3", "4"}


def test_version_1_has_plain_variables():
    text = SIX.replace("function mpc", "function [baseMVA, bus, gen, branch]").replace("mpc.switch", "%")
    text = text.replace("mpc.", "")
    assert pairs(from_text(text, "old.m")) == PAIRS - {"5-6"}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("\t4\t5\t6", "\t4\t99\t6", ("line 25", "bus 99", "does not list")),
        ("\t4\t5\t6\t18", "\t4\t5\t18", ("line 25", "10 values", "11")),
        ("\t4\t5\t6\t18", "\t4\t5\t6\t1.8.1", ("line 25", "not understood")),
        ("\t6\t1\t0", "\t5\t1\t0", ("line 16", "bus 5 is listed twice")),
        ("mpc.gen =", "mpc.gne =", ("no gen table",)),
        ("mpc.gen =", "mpc.bus3p = [1 3]; mpc.gen =", ("three-phase",)),
    ],
)
def test_faults_are_named_with_their_line(old, new, words):
    with refused("six.m", *words):
        edited("matpower", old, new)


def test_a_table_cut_short_is_refused():
    with refused("line 20", "cut short"):
        from_text(SIX[: SIX.index("\t4\t5\t6")], "six.m")


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("holder", ["mpc", "results", None])
def test_mat_files(holder, packed):
    tables = {**tables_of_six(), "bus_name": np.array(["Sète", *"bcdef"], dtype=object).reshape(6, 1)}
    grid = engine.load_files(
        {"a.mat": mat_file({holder: tables} if holder else tables, do_compression=packed)}
    )
    assert (pairs(grid), grid.zero_injection, grid.labels[0]) == (PAIRS, {"3", "4"}, "Sète")
    assert grid.shunts[2] == 0.19j


def test_a_mat_file_names_the_row():
    tables = tables_of_six()
    tables["branch"][4, 1] = 99
    with refused("a.mat, row 5 of the branch table", "bus 99"):
        engine.load_files({"a.mat": mat_file({"mpc": tables})})
