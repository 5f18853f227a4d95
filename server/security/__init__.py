"""Who may call. Start at `access`, which combines `tls` and `tokens`."""
