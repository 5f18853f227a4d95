"""How the inner loops are compiled, cached and loaded. Start with `decorators`."""
