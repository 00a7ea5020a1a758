"""Runs the studies of examples/studies, and writes the figures of docs/findings.md."""
