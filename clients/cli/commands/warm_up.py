"""`taktline warm-up`."""

from taktline.clients.cli import terminal
from taktline.clients.cli.terminal import announce_compile
from taktline.model.errors import Fault, InputError


def warm_up() -> None:
    """Compile the search now, so that no solve waits for it.

    Run it when you build an image, or after an upgrade. TAKTLINE_CACHE names the folder that keeps
    the result.
    """
    from taktline.heuristics.kernels.cache import cache_folder
    from taktline.heuristics.kernels.cache_root import VARIABLE
    from taktline.heuristics.kernels.decorators import INTERPRETED
    from taktline.solver.warm_up import warm_up as load_kernels

    if INTERPRETED:
        raise InputError([Fault("NUMBA_DISABLE_JIT", "it turns compiling off. Unset it.")])
    folder = cache_folder()
    if folder.is_complete() or folder.make_writable():
        load_kernels(announce_compile)
    if not folder.is_complete():
        message = (
            "the compiled search cannot be saved here. "
            f"Set {VARIABLE} to a folder that you can write to, on a disk with room."
        )
        raise InputError([Fault(str(folder.path.parent), message)])
    terminal.show([f"The search is compiled, in {folder.path}"])
