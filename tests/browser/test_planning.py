"""The roll-out panel, driven as a planner would."""

import json
from pathlib import Path

from playwright.sync_api import expect

import engine

SITES = b"Bus;Cost;Existing;Forbidden;Critical\r\n2;;yes;;\r\n4;;;yes;\r\n6;2,5;;;\r\n1;;;;yes\r\n"


def type_in(app, key, text):
    app.page.fill(f"#entry-{key}", text)
    app.page.press(f"#entry-{key}", "Enter")
    app.settle()


def drop_table(app, content):
    app.page.set_input_files(
        "#planning-upload input", {"name": "sites.csv", "mimeType": "text/csv", "buffer": content}
    )
    expect(app.page.locator("#planning-upload-result")).to_contain_text("sites.csv")
    app.settle()


def downloaded(app, name):
    return Path(app.download(name).path()).read_bytes()


def buses(app, state):
    return {bus for bus, how in app.states().items() if how == state}


def test_from_a_sites_file_to_a_staged_plan(app):
    """Bus 1 needs a second PMU in sight, bus 6 costs 2.5, and only the last stage can afford it."""
    app.open("/?case=ieee14&panel=planning")
    drop_table(app, SITES)
    expect(app.page.locator("#planning-upload-result")).to_contain_text("1 existing PMU, 1 forbidden bus")
    expect(app.page.locator("#entry-costs")).to_have_value("6:2.5")
    app.press("In stages")
    type_in(app, "stages", "1,1,3")
    expect(app.page.locator("#verdict")).to_have_text("All 14 buses are observable.")
    last = buses(app, "pmu")
    assert "2" in last
    assert "4" not in last
    app.check_accessibility()

    app.page.press("#planning-stage", "Home")
    app.settle()
    expect(app.page.locator("#pmu-count")).to_have_text("2")
    first = buses(app, "pmu")
    assert {"2"} < first < last
    assert buses(app, "dark") == engine.verify(engine.load("ieee14"), first).unobserved != set()

    app.page.reload()
    app.settle()
    expect(app.page.locator("#planning-stage")).to_have_value("1")
    assert buses(app, "pmu") == first

    sites = engine.read_sites(SITES, engine.load("ieee14"))
    assert engine.read_sites(downloaded(app, "Download this grid's table"), engine.load("ieee14")) == sites
    app.press("Save")
    plan = engine.read_plan(json.loads(downloaded(app, "JSON")))
    assert (plan.study.sites, set(plan.stages[0].pmus), set(plan.pmus)) == (sites, first, last)
    assert b"The roll-out" in downloaded(app, "Download the report")


def test_a_bad_sites_table_is_named_with_its_row_and_changes_nothing(app):
    app.open("/?case=ieee14&panel=planning&forbidden=4")
    drop_table(app, b"bus,cost\n1,2\n<b>99</b>,1\n")
    expect(app.page.locator("#planning-upload-result")).to_contain_text("<b>99</b>")
    expect(app.page.locator("#planning-upload-result")).to_contain_text("row 3")
    assert app.address()["forbidden"] == "4"


def test_a_point_on_the_curve_shows_its_placement(app):
    app.open("/?case=ieee14&panel=planning")
    expect(app.page.locator("#planning-curve")).to_have_count(0)
    app.press("A budget")
    points = app.page.locator("#planning-curve .point")
    expect(points).to_have_count(3)
    for budget, dark in ((1, 7), (3, 0), (1, 7)):
        points.nth(budget - 1).click(force=True)
        expect(app.page.locator("#pmu-count")).to_have_text(str(budget))
        app.settle()
        assert len(buses(app, "dark")) == dark
    app.check_accessibility()


def test_clicks_forbid_buses_until_no_answer_is_left_and_a_button_relaxes_it(app):
    app.open("/?case=ieee14&panel=planning&zero_injection=none")
    app.press("Forbid")
    for bus in ("7", "8"):
        app.click_bus(bus)
    expect(app.page.locator("#entry-forbidden")).to_have_value("7,8")
    expect(app.page.locator("#notices")).to_contain_text("bus 8 can be seen only from buses 7 and 8")
    app.press("Allow every bus")
    expect(app.page.locator("#pmu-count")).to_have_text("4")


def test_line_outages_are_planned_for_and_the_skipped_ones_listed(app):
    app.open("/?case=ieee14&panel=planning")
    app.page.get_by_label("Must survive").select_option("line")
    app.settle()
    expect(app.page.locator("#planning-answer")).to_contain_text("Each would split the grid: 7–8.")
    assert engine.verify(engine.load("ieee14"), buses(app, "pmu"), contingency="line").holds
