"""What the workings of all adjustments share: the weights, the iterations and the precision."""
