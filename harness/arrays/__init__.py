"""Many instances of one size at once, as the sweep and the screening solve them."""
