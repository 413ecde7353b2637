"""Derivatives and their clearing house."""
