"""Work that runs in a solver process, away from the web server.

A kind of job is a module here with `run(grid, options, progress, stop)`, which takes and returns JSON
values. These modules import no Dash, so that a solver process starts quickly.
"""
