from tcl2py.runtime import Number, operand, start, to_list

# isort: split
import tool

tcl = start(globals(), "areas.tcl", version=2, port=True)
tool = tcl.host(tool)


@tcl.proc
def padded_area(cell) -> float:
    """The area of a cell in square microns, with a margin for routing."""
    return operand(tool.get_property("AREA", cell)) * 1.5


@tcl.proc
def big_cells(pattern, limit: Number):
    """The cells that match a pattern and are larger than the limit."""
    return [
        cell for cell in to_list(tool.get_cells(pattern)) if padded_area(cell) > limit
    ]
