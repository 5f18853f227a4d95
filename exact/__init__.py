"""The engines that can prove things: `cpsat`, and the integer program in `mip`."""
