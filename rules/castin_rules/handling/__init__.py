"""Whether an element cracks while it is stripped, raised and carried."""
