"""The parts of a solution's page, one module each. The templates draw what these work out."""
