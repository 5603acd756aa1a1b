"""The sweep: claims evaluated on integer arrays, for every instance of a finite scope."""
