"""Parse formulas, check their dimensions, evaluate them with derivatives, and typeset them."""
