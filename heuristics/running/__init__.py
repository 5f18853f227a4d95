"""The compiled loops of a run: workpieces that go down a balanced line."""
