"""What only the modules that were made with --port need."""
