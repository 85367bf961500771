"""Cards that offer the examples: in the gallery, and in a tab that is empty."""
