"""An evaluation as a graph of steps, which threads run, checkpoints store and clusters ship."""
