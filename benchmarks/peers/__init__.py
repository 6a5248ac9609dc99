"""Other ways to simulate the workloads.

Each peer module has `prepare(workload, paths)`, which returns a function that runs the ensemble
and gives the first population of every path at the end, or None if the peer cannot run it.
Peers work in single precision and keep no other statistics, so the comparison favours them.
"""
