"""The compiled step: vectors, neighbour lists, force loops and the loop that runs them."""
