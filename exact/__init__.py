"""The engines that can prove things: CP-SAT on a window of stations, or on the whole line."""
