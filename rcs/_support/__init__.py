"""What rcs and feh both stand on: argument checks, array types, estimates and seeded chunks."""
