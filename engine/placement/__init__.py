"""Exact placement with CP-SAT: reductions, blind-set cuts, tie-breaks and budgets."""
