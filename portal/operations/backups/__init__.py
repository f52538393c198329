"""One file that holds the database and the files. docs/operating.md gives its format."""
