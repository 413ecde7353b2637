"""Shares and bonds."""
