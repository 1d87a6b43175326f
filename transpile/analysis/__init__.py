"""From syntax to facts: what each body does, and what that costs its callers."""
