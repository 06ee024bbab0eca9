import pytest

import engine
from tests.readers.samples import FOLDER, PAIRS, TEXT_SAMPLES, edited, pairs, refused

FILES = TEXT_SAMPLES["opendss"]


def with_commands(commands):
    return edited("opendss", "Solve", commands)


@pytest.mark.parametrize(
    "commands",
    [
        "New PVSystem.a bus1=4.1",
        "new storage.a 3 4",
        "New Generator.a bus1=4 enabled=false",
        "New Load.a bus1=4 kw=0\nDisable Load.a",
        "New Isource.a 4",
        "New Vsource.second bus1=4",
        "New Capacitor.a bus1=4 numsteps=3",
        "New FutureDevice.a bus1=4",
        "Edit Load.Harbour bus1=4\nNew Load.b bus1=2",
        "var @site=4\nNew Load.a bus1=@site.1",
        "Select Load.Mill\n~ bus1=4\nNew Load.b bus1=5",
    ],
)
def test_whatever_is_not_passive_injects(commands):
    assert with_commands(commands).zero_injection == {"3"}


@pytest.mark.parametrize(
    "commands",
    [
        "Open Line.23",
        "open line.23 2",
        "Open Line.23 term=1 cond=2",
        "Disable Line.23",
        "Line.23.enabled=no",
        "Edit Line.23 en=F",
        "BatchEdit Line.^2.* enabled=no",
        "New SwtControl.s SwitchedObj=Line.23 Action=Open",
        "New Fuse.f MonitoredObj=Line.23 state=[open open open]",
    ],
)
def test_the_ways_to_open_a_line(commands):
    assert pairs(with_commands(commands)) == PAIRS - {"2-3"}


def test_a_line_open_in_one_phase_still_carries_current():
    assert with_commands("Open Line.23 1 2").zero_injection == {"4"}


def test_closing_and_enabling():
    assert pairs(with_commands("Close Line.Tie 2\nEnable Line.Planned")) == PAIRS | {"4-6", "6-7"}


def test_only_circuits_on_the_same_phases_are_parallel():
    assert len(with_commands("New Line.again bus1=2 bus2=1").branches) == 7
    assert len(with_commands("New Line.again bus1=2.1 bus2=1.1 phases=1").branches) == 6


def test_three_windings_make_a_star_unless_two_share_a_bus():
    assert not with_commands("New Transformer.ct windings=3 buses=[5.1 lv.1.0 lv.0.2]").virtual
    grid = with_commands("New Transformer.t windings=3 buses=[5 MV LV]")
    assert set(grid.neighbours(*grid.virtual)) == {"5", "mv", "lv"}


def test_a_reactor_between_buses_is_a_branch():
    assert "2-5" in pairs(with_commands("New Reactor.r bus1=2 bus2=5"))


def test_a_bus_without_coordinates_goes_beside_its_neighbour():
    grid = engine.load(FOLDER / "opendss" / "master.dss")
    points = dict(zip(grid.buses, grid.coordinates, strict=True))
    assert (points["2"], points["6"]) == ((1, 2), points["5"])


def test_files_dropped_without_their_folders_are_found():
    assert pairs(engine.load_files({name.rpartition("/")[2]: data for name, data in FILES.items()})) == PAIRS


def test_a_run_script_above_the_master_is_followed():
    run = {"opendss/run.dss": b"Compile (master.dss)\nNew Generator.g bus1=4"}
    assert engine.load_files(FILES | run).zero_injection == {"3"}


def test_two_circuits_are_ambiguous_unless_one_is_the_master():
    other = b"New Circuit.b\nNew Line.a sourcebus x"
    assert "other.dss" in engine.load_files({**FILES, "other.dss": other}).warnings[-1]
    with refused("a.dss and b.dss", "master"):
        engine.load_files({"a.dss": other, "b.dss": other})


def test_an_upload_never_reaches_the_disk(tmp_path, monkeypatch):
    outside = tmp_path / "outside.dss"
    outside.write_text("New Load.x bus1=4")
    monkeypatch.chdir(tmp_path)
    for reference in (outside, "outside.dss", f"../{tmp_path.name}/outside.dss"):
        with refused("master.dss, line 19", "is missing"):
            with_commands(f'Redirect "{reference}"')


@pytest.mark.parametrize(
    ("commands", "words"),
    [
        ("Redirect master.dss", "leads back"),
        ("Open Line.Nowhere", "has not been defined"),
        ("New Line.short bus1=4", "lacks a bus"),
        ("Nwe Load.a bus1=4", "misspelt"),
        ("BatchEdit Line.(a+)+$ enabled=no", "too intricate"),
    ],
)
def test_faults_are_named_with_their_line(commands, words):
    with refused("master.dss, line 19", words):
        with_commands(commands)


def test_redirects_that_multiply_are_stopped():
    files = {f"{at}.dss": f"redirect {at + 1}.dss\n".encode() * 9 for at in range(12)}
    with refused("limit"):
        engine.load_files(
            {**files, "12.dss": b"new linecode.a", "master.dss": b"new circuit.a\nredirect 0.dss"}
        )
