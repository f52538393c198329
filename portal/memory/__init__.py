"""What is worked out for a carrier, kept until its records, the tariffs or the date change. See docs/performance.md."""
