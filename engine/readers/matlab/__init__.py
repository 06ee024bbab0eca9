"""The part of MATLAB that case files use, worked out as arithmetic on data and never run."""
