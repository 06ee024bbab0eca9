"""The components of a view, and the legend."""

import dash_cytoscape as cyto
from dash import Dash, Input, State, dcc, html

from dashboard import address, widgets
from dashboard.address import aria, data

KEYS = "Arrows: move between buses. Enter: click. I: inspect. L: the bus's lines. + and −: zoom. 0: fit."
MARKS = {
    "pmu": "PMU",
    "doubled": "Two PMUs",
    "neighbour": "Measured from next door",
    "inferred": "Inferred",
    "dark": "Dark",
    "zin": "Zero injection",
    "halo": "Cluster",
    "lost": "Failed",
    "chain": "Equation handed over",
    "existing": "Existing",
    "forbidden": "Forbidden",
    "critical": "Critical",
}


def view(view_id: str, *, label: str, group: str = "") -> html.Div:
    """Fills its parent, and shows what is put in the store `{view_id}-scene`. A `group` moves in step."""
    graph = cyto.Cytoscape(
        id=view_id,
        className="graph",
        style={"position": "absolute", "inset": 0},
        elements=[],
        layout={"name": "preset", "fit": False},
        autoRefreshLayout=False,
        autoungrabify=True,
        autounselectify=True,
    )
    keys = html.P(KEYS, id=f"{view_id}-keys", className="keys")
    stage = html.Div(
        [graph, html.Div(className="layers"), keys],
        className="surface",
        role="application",
        tabIndex=0,
        **aria(label=label, describedby=f"{view_id}-keys"),
    )
    stores = [dcc.Store(id=f"{view_id}-scene"), dcc.Store(id=f"{view_id}-paint")]
    marks = data(view=view_id, group=group)
    return html.Div([stage, _zoom_buttons(), *stores], className="network", **marks)


def _zoom_buttons() -> html.Div:
    whole = widgets.button("Whole grid", kind="whole", sets={"region": None, "bus": None, "cluster": None})
    moves = {"zoom-in": "Zoom in", "zoom-out": "Zoom out", "fit": "Fit to the screen"}
    buttons = [widgets.icon_button(move, label, **data(action=move)) for move, label in moves.items()]
    return html.Div([whole, *buttons], className="zoom")


def register(app: Dash, view_id: str) -> None:
    for part in ("scene", "paint"):
        store = f"{view_id}-{part}"
        address.in_browser(app, part, Input(store, "data"), State(view_id, "id"))


def legend() -> html.Div:
    """The browser shows the rarer entries only while a view has such a mark."""
    entries = [
        html.Li([html.Span(className=f"mark mark-{mark}"), text], **data(mark=mark))
        for mark, text in MARKS.items()
    ]
    return html.Div(
        [html.Ul(entries, **aria(label="Legend")), html.Div(className="scale")], className="legend"
    )
