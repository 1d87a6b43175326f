"""The output folder: its modules, its copies, and a ledger of what became of them."""
