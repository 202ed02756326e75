"""The card reader and the line printer: a deck's bytes to jobs, and FORMAT statements to text."""
