"""Measures the back end over MPI beside the local one; see docs/cluster.md."""
