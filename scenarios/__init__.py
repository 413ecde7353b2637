"""Runs a scenario through the real workflows, activities and rules, on a clock that skips."""
