"""The pages, in the order of the header. Each module here defines one `PAGE`."""

from dashboard.pages import planner

PAGES = (planner.PAGE,)
