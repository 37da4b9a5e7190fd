"""Rules for all that is cast into an element, whatever its kind."""
