"""The planner's side panels, in the order of their tabs. The first opens by default."""

from dashboard.panels import accuracy, clusters, edit, explain, losses, planning, save, upload

PANELS = (
    explain.PANEL,
    losses.PANEL,
    clusters.PANEL,
    edit.PANEL,
    planning.PANEL,
    accuracy.PANEL,
    upload.PANEL,
    save.PANEL,
)
