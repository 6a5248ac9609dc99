"""Other ways to simulate the workloads.

Each peer module has `prepare(workload, paths)`, which returns a function that runs the ensemble
and gives the first population of every path at the end, or None if the peer cannot run it.
For models at their own settings it may have `SHIPPED`: such functions by name, given the paths.
Peers keep few statistics or none, so the comparison favours them.
"""
