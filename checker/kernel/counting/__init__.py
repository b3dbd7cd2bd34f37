"""Claims that count the states of a system: cutsets by their size, and strings of bits."""
