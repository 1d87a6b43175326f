"""Child interpreters and aliases."""
