"""Commands on text and bytes: `string`, `format`, `scan`, `regexp` and `binary`."""
