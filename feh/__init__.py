"""The fast-excursion Heston model and its relatives, as random closed sets."""
