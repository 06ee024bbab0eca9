"""The planner's side panels, in the order of their tabs. The first opens by default."""

from dashboard.panels import clusters, edit, explain, losses, save

PANELS = (
    explain.PANEL,
    losses.PANEL,
    clusters.PANEL,
    edit.PANEL,
    save.PANEL,
)
