"""Checks that the books agree with themselves. Each yields a sentence for every fault that it finds."""
