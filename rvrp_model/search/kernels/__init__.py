"""The heuristics' inner loops, compiled by Numba."""
