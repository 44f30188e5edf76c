"""What users call. Each name here checks and unwraps, asks a package, and wraps the answer."""
