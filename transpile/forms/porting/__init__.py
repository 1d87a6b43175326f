"""The spellings that only --port uses: Python's own, where the result is the same."""
