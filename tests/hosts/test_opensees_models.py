"""Models with known answers, on the real OpenSeesPy where it is installed."""

import random
from importlib.util import find_spec
from pathlib import Path

import commandline
import pytest

import tcl2py

pytestmark = pytest.mark.skipif(not find_spec("openseespy"), reason="needs OpenSeesPy")

HOST = "tcl2py.hosts.opensees"
BAR = """
    wipe; model basic -ndm 1 -ndf 1
    node 1 0.; node 2 1.e1 -mass 5; fix 1 1
    uniaxialMaterial Elastic 1 2e2
    element Truss 1 1 2 1.0 1
    pattern Plain 1 Linear {load 2 5.0}
"""
STATIC = """
    constraints Plain; numberer Plain; system BandGeneral; algorithm Newton
    test NormDispIncr 1.0e-8 10; integrator LoadControl 0.50; analysis Static
"""


def run(script):
    return tcl2py.Interp(host=[HOST]).eval(script)


def test_the_loads_and_the_step_are_applied():
    assert run(f"{BAR}{STATIC} analyze 1; nodeDisp 2 1") == pytest.approx(0.125)


def test_parts_that_are_named_after_eigen_are_used():
    script = f"{BAR} eigen -fullGenLapack 1; {STATIC} analyze 1; nodeDisp 2 1"
    assert run(script) == pytest.approx(0.125)


def test_a_transient_analysis_may_follow_a_static_one():
    def displacement(between):
        return run(f"""{BAR}{STATIC} analyze 1; {between}
            constraints Transformation; integrator Newmark 0.9 0.49
            analysis Transient; analyze 5 0.3; nodeDisp 2 1
        """)

    assert displacement("") == pytest.approx(displacement("wipeAnalysis"))


def test_eigen_twice_and_then_analyze():
    script = (
        f"{BAR} eigen -fullGenLapack 1; list [eigen -fullGenLapack 1] [analyze 1 .1]"
    )
    assert run(script) == [[pytest.approx(4.0)], 0]


@pytest.mark.parametrize(
    "element",
    [
        "nonlinearBeamColumn 1 1 2 4 1 1",
        "dispBeamColumn 1 1 2 3 -sections 1 1 1 1",
        "forceBeamColumn 1 1 2 2 1 1 -integration Legendre",
        "forceBeamColumn 1 1 2 1 {Radau 1 3}",
        "forceBeamColumn 1 1 2 1 HingeRadau 1 .1 1 .1 1",
        "forceBeamColumn 1 1 2 1 FixedLocation 3 1 1 1 0 .4 1",
        "beamWithHinges 1 1 2 1 .1 1 .1 10 1 2 1",
    ],
)
def test_integration_rules(element):
    deflection = run(f"""
        wipe; model basic -ndm 2; node 1 0 0; node 2 3 0; fix 1 1 1 1
        section Elastic 1 10 1 2; geomTransf Linear 1; element {element}
        pattern Plain 1 Constant {{load 2 0 1 0}}
        {STATIC} analyze 1; nodeDisp 2 2
    """)
    assert deflection == pytest.approx(3**3 / (3 * 10 * 2))


SQUARE = [(0, 0), (9, 0), (9, 9), (0, 9)]
CUBE = [(*corner, z) for z in (0, 9) for corner in SQUARE]


@pytest.mark.parametrize(
    "corners, extra",
    [(SQUARE, [5, 6, 7, 8]), (SQUARE, [5, 9])]
    + [(CUBE, [number]) for number in range(9, 28)],
)
def test_meshes_agree_with_openseespys_own(corners, extra):
    import openseespy.opensees as ops

    size, chance = len(corners[0]), random.Random(extra[0])
    points = [n for tag, corner in enumerate(corners, 1) for n in (tag, *corner)]
    for tag in extra:
        points += [tag, *[chance.uniform(4, 5) for _ in range(size)]]
    command, divisions, kind, words = {
        2: ("block2D", (3, 2), "quad", [1.0, "PlaneStress", 1]),
        3: ("block3D", (2, 4, 3), "stdBrick", [1]),
    }[size]
    start = (
        f"wipe; model basic -ndm {size} -ndf {size}; nDMaterial ElasticIsotropic 1 9 0"
    )

    def mesh():
        places = [x for tag in ops.getNodeTags() for x in (tag, *ops.nodeCoord(tag))]
        return places, [(tag, ops.eleNodes(tag)) for tag in ops.getEleTags()]

    run(start)
    getattr(ops, command)(*divisions, 3, 7, kind, *words, *points)
    places, elements = mesh()
    run(f"{start}; {tcl2py.to_str([command, *divisions, 3, 7, kind, words, points])}")
    assert mesh() == (pytest.approx(places), elements)


def test_recorders_and_print_are_complete_after_exit(tmp_path):
    ending = "recorder Node -file u.out -nodes 2 -dof 1 disp -time; analyze 2"
    commandline.make(
        tmp_path, {"a.tcl": f"{BAR}{STATIC}{ending}; print n.out node 2; quit"}
    )
    commandline.tcl2py(tmp_path, "--host", HOST, "--run", "a.tcl")
    assert (tmp_path / "u.out").read_text().split() == ["0.5", "0.125", "1", "0.25"]
    printed = (tmp_path / "n.out").read_text()
    assert "Node: 2" in printed and "Node: 1" not in printed


def test_the_sample():
    folder = Path(__file__).parents[2] / "samples" / "opensees"
    finished = commandline.tcl2py(folder, "--host", HOST, "--run", "cantilever.tcl")
    assert finished.stdout.splitlines() == [
        "deflection 6.75 mm, in theory 6.75 mm",
        "period 0.115 s, in theory 0.115 s",
    ], finished.stderr
