"""The bundled grids and the script that builds them."""
