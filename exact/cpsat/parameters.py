"""How CP-SAT is set up."""

from ortools.sat.python.cp_model_helper import SatParameters


def parameters(*, workers: int, seed: int, work: float, presolve: bool) -> SatParameters:
    """`workers` are CP-SAT's threads, and `work` is its deterministic time."""
    chosen = SatParameters()
    chosen.num_workers = workers
    chosen.random_seed = seed % 2**31
    chosen.cp_model_presolve = presolve
    chosen.catch_sigint_signal = False  # Ctrl-C belongs to the program around us.
    chosen.max_deterministic_time = work
    if workers == 1:
        # A lone worker does best on clause learning alone: the linear relaxation is weak here, and
        # probing and the hunt for symmetries take longer than the whole search of a window.
        chosen.linearization_level = 0
        chosen.cp_model_probing_level = 0
        chosen.symmetry_level = 0
    return chosen
