"""Connectors of a user's own. Their figures are made up, and are no maker's."""

_COMMON = 'source = "made up"\nembedment = [50, 60]\nmin_thickness = [70, 100]\nmin_class = "C30/37"\n'
PIN = f"""
[[product]]
name = "Needle 4"
kind = "pin"
{_COMMON}
min_edge_distance = 100
max_edge_distance = 300
max_spacing = 1200
loads = [
    {{ insulation = 60, tension = 6, compression = 6, max_distance = 4000, stiffness = 20 }},
    {{ insulation = 200, tension = 7, compression = 5, max_distance = 6000, stiffness = 10 }},
]
"""
ANCHOR = f"""
[[product]]
name = "Blade 160"
kind = "supporting-anchor"
shape = "flat"
width = 160
thickness = 2
{_COMMON}
min_edge_distance = [200, 300]
loads = [
    {{ insulation = 60, load = 40, tension = 20, compression = 20, max_distance = 3000, stiffness = 50 }},
    {{ insulation = 200, load = 30, tension = 20, compression = 20, max_distance = 4000, stiffness = 50 }},
]
"""
TIE = f"""
[[product]]
name = "Lattice 180"
kind = "diagonal-tie"
pitch = 300
{_COMMON}
min_edge_distance = [100, 50]
max_edge_distance = 300
max_spacing = 600
holds_sideways = true
loads = [
    {{ insulation = 100, load = 12, tension = 15, compression = 15, max_distance = 4000, stiffness = 30 }},
]
"""
WEATHER = "wind_pressure = 0.6\ntemperature_gradient = 3\n"
