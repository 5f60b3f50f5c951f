"""YAML loading, extends and overrides."""
