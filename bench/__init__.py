"""Benchmarks. Each measures a pair side by side in one run; docs/performance.md has the method."""
