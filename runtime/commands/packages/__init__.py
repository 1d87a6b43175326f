"""Bringing in code: `source`, `package`, modules and auto-loading."""
