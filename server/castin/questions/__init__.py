"""Turns what the open checks wait for into questions, for a host that can ask them."""
