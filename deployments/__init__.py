"""When flows run."""
