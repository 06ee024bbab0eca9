"""Plotly charts in the product's look. Text and rules take the theme from assets/components.css."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from dash import dcc, html

from dashboard.address import aria

# Each keeps a contrast of 3:1 on both the light and the dark surface.
PMU = ACCENT = "#2f7fe0"
INFERRED = "#c98500"
DARK = "#dd4b25"
MUTED = "#7d8899"


def graph(graph_id: str, label: str, *, height: int = 220) -> html.Div:
    chart = dcc.Graph(
        id=graph_id,
        figure=figure([]),
        config={"displayModeBar": False},
        responsive=True,
        style={"height": f"{height}px"},
    )
    return html.Div(chart, className="chart", role="img", **aria(label=label))


def figure(traces: Iterable[Mapping[str, Any]], *, x: str = "", y: str = "", **layout: Any) -> dict[str, Any]:
    """`xaxis` and `yaxis` in `layout` add to the usual axes."""
    usual = {
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "font": {"family": "system-ui, sans-serif", "size": 12},
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "colorway": [PMU, INFERRED, DARK, MUTED],
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hovermode": "closest",
        "dragmode": False,
    }
    data, titles = list(traces), {"xaxis": x, "yaxis": y}
    axes = {name: {**_axis(titles[name]), "visible": bool(data), **layout.pop(name, {})} for name in titles}
    return {"data": data, "layout": {**usual, **axes, **layout}}


def text(words: str) -> str:
    """Plotly reads tags and templates in its labels; this keeps a user's text as text."""
    return escape(words, quote=False).replace("%", "&#37;")


def _axis(title: str) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 6, "font": {"size": 12}},
        "automargin": True,
        "fixedrange": True,
        "zeroline": False,
    }
