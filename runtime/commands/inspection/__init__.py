"""Commands that look at or shape the interpreter: `info`, `namespace` and `trace`."""
