"""Reinforcement as centre lines.

`directrices` and `tubes` find the line of one curve or mesh, `pieces` those of a body, and `placed` puts many
bodies into the world at once. `finder` gives an element its bars, with what `statements` says of them.

A model has a hundred times as many bars as other objects, and numpy is slow on a few numbers. So each bar is
read in plain numbers, and all arithmetic waits until it can be done for thousands together.
"""
