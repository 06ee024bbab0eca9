web: gunicorn --config python:dashboard.hosting.gunicorn_config dashboard.app:server
worker: python -m dashboard.hosting.worker
