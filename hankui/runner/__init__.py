"""How any command runs: its request, options, cache, checkpoints, provenance and worker processes."""
