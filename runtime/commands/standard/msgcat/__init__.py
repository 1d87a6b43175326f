"""The `msgcat` package. `catalogs` holds the translations, and `commands` is its face."""
