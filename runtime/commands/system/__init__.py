"""What the operating system decides: the form of file names, its errors, its programs,
and which files a shipped program has. Ask `platforms.current`, never `sys.platform`.
This family imports no other."""
