"""Recomputes the constants that the tests and the manual expect, without any of Shoal's code.

Each module has one subject. Its `claims` pairs the recomputed values with the text around their
literals, and `python -m tests.expected_values` fails unless the two agree.
"""
