"""Random closed sets, stored samples, and their functionals."""
