"""Mutation testing of the code that decides winners and money. See docs/mutants.md."""
