"""The comparison with other solvers; see docs/performance.md."""
