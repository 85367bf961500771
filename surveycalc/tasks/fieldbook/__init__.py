"""Raw pointings, and their reduction."""
