"""Drives `castin.placing` over a model, and offers only what passes the ordinary check afterwards."""
