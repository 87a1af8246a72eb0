"""What rcs and feh both stand on: argument checks, estimates, seeded chunks, progress bars and files."""
