"""A seeded generator of ordinary models, and judges of them that share no code with Shoal.

`families` draws the models, `judges` works out their answers, `runner` asks Shoal, and `verdict`
compares the two. Run `python -m tests.ordinary_models --help` in the repository's root.
"""
