"""One module per mechanism: the steps that it understands and its part of the result."""
