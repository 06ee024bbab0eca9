"""How well each bus is known: admittances, the linear estimator, and placement within an error."""
