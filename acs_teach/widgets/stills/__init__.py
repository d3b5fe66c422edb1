"""Still forms: what a saved notebook shows of a panel when no kernel is behind it."""
