"""Claims about vectors of any length, by a normal form for their products and sums."""
