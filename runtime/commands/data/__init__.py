"""Commands on variables, lists, dicts and arrays."""
