"""Bills through real workers while things break, and compares with an undisturbed run. See docs/faults.md."""
