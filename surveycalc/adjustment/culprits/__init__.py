"""What is to blame for a misfit: single observations, known points, or something that all distances share."""
