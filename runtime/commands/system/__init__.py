"""What the operating system decides: the form of file names, and its errors."""
