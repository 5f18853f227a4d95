"""What-ifs: one line, solved in several variants. Start with `study`."""
