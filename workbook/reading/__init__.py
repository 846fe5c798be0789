"""From a book's cells to a Network, and from its problems back to cells."""
