from tcl2py.runtime import start, to_list, to_str

# isort: split
import tool

# isort: split
from areas import big_cells, padded_area

tcl = start(globals(), "signoff.tcl", version=2, port=True)
tool = tcl.host(tool)
env = tcl.elements("env")
tcl.own_globals("big cell report")

tool.create_clock("clk", period=2.5, name="core")
tool.set_false_path(to="data[3]")

big = big_cells("u*", 10)
with tcl.opened(f"{env['OUT']}/big.txt", "w") as report:
    for cell in to_list(big):
        print(f"{to_str(cell)}: {to_str(padded_area(cell))}", file=report)
print(f"{len(to_list(big))} big cells")

# A site can add a step of its own.
if "EXTRA_STEP" in env:
    # TODO(tcl2py): eval runs text that is made here, and is still Tcl
    tcl.eval(env["EXTRA_STEP"])
