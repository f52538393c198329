"""One module for each kind of line. All return unsaved rows, and none changes anything."""
