"""A fictional telephone company, six months into using Meetpoint."""
