"""A job's life: its problem file, linking, running, its records and its checkpoint."""
