"""Activities load state, apply the rules and the engine, and commit."""
