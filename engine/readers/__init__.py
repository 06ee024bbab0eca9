"""Grid files, one module a format. A file is data: nothing in it is ever run."""
