"""Answers that owe nothing to Shoal: from SciPy's solvers and from closed forms."""
