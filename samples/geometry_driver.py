"""Calls the procs of geometry.tcl. Run it with `python geometry_driver.py`.

The generated geometry.py is imported while it is there. Without it the hook loads
geometry.tcl, and the output is the same.
"""

import tcl2py

tcl2py.install()

import geometry  # noqa: E402

triangle = [(0, 0), (3, 0), (3, 4)]
print(geometry.distance.__doc__)
print(geometry.distance(triangle[0], to=triangle[2]), geometry.units)
print(geometry.bounding_box(triangle, margin=1))
print(geometry.transform(triangle, lambda x, y: (-y, x)))

for name, size in sorted(geometry.paper.items()):
    print(name, geometry.shapes.area(*tcl2py.to_list(size)))
print(geometry.shapes.measured, "shapes measured")

try:
    geometry.bounding_box([])
except tcl2py.TclError as error:
    print(error, error.code)
