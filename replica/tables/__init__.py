"""The thesis's Tables V-XVIII: laying out our runs as they are, and comparing the two."""
