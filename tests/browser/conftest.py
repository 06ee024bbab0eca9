"""One server and one Chromium for the session, and `app`: a fresh visitor for each test."""

import re
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.visitor import PATIENCE_MS, Visitor

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def server():
    """The address of the dashboard, started as a user would start it."""
    command = [sys.executable, "-m", "dashboard.app", "--port", "0"]
    with subprocess.Popen(
        command, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            address = re.search(r"http://[\d.]+:\d+", process.stdout.readline())
            assert address, "The dashboard did not start."
            yield address[0]
        finally:
            process.terminate()


@pytest.fixture(scope="session")
def browser(chromium_path):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path)


@pytest.fixture
def visit(browser, server):
    """Makes visitors, each with cookies of their own. Options are those of Playwright's `new_context`."""
    visitors = []
    with ExitStack() as stack:

        def make(**options):
            usual = {"viewport": {"width": 1400, "height": 900}, "reduced_motion": "reduce"}
            context = stack.enter_context(browser.new_context(**{**usual, **options}))
            visitors.append(Visitor(context.new_page(), server))
            return visitors[-1]

        yield make
        assert [complaint for visitor in visitors for complaint in visitor.complaints] == []


@pytest.fixture
def app(visit):
    """A visitor. The test fails on any console error, and on any request to another host."""
    return visit()
