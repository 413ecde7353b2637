"""The rule language: from YAML and expressions to editions that decide."""
