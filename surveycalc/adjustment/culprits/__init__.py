"""What is to blame for a misfit: single observations, known points, or an error that several observations share."""
