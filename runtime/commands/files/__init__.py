"""Commands on files and folders: `file`, `glob`, `cd` and `pwd`."""
