"""Grids, Markov chains, root finders and vector maths: no economics."""
