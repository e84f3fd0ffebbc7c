"""The stage programs for a Bernoulli measure, whose log-mass is linear in the types."""
