"""Pure functions on frozen records: no ORM, no clock, no floats."""
