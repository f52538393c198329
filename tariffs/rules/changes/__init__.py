"""Why one bill's usage costs more or less than another's."""
