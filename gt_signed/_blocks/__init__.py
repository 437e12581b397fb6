"""Signs and the stochastic block model."""
