"""The exact observability rule, the N-1 verifier and their explanations. No solver is used here."""
