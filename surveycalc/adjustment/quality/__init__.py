"""How good an adjusted network is: its cofactors, its tests and its reliability."""
