"""Child interpreters, aliases, hidden commands and safe interpreters."""
