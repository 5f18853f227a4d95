"""The targets for sequences and for the least overload, with a CP-SAT model as the peer."""
