"""The models of Ye, Tian, Ge and Wu as printed, and their tables recomputed.

Numbers in brackets, such as (11), are those of the paper's equations.
"""
