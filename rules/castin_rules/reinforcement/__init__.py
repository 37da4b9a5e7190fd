"""Holds the conditions that name bars against the modelled reinforcement."""
