"""The steered box: a bounded orbit, found by search, for J3 flow and the flows near it."""
