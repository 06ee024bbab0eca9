from dashboard.tasks.layout import run as run
