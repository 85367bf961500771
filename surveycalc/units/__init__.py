"""Read and print quantities. Everything above this package works in metres and radians."""
