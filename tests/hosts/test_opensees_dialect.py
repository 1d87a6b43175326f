"""What the OpenSees host asks of OpenSeesPy, seen by a stand-in that records it."""

import itertools
import sys
import types

import pytest

import tcl2py
from tcl2py.hosts.opensees import analyses, engine

HOST = "tcl2py.hosts.opensees"
REPLIES = {
    "getNDM": [2],
    "getTime": 0.1 + 0.2,
    "getNodeTags": [1, 2],
    "eigen": [4.0],
    "eleResponse": [1.5, 2.5],
}


class Refusal(Exception):
    pass


@pytest.fixture
def calls(monkeypatch):
    recorded = []

    def command(name):
        def record(*words):
            if "Refused" in words:
                raise Refusal
            if not name.startswith("get"):
                recorded.append(" ".join([name, *map(repr, words)]).replace("'", ""))
            return REPLIES.get(name)

        return record

    stand_in = types.ModuleType("openseespy.opensees")
    stand_in.OpenSeesError, stand_in.__getattr__ = Refusal, command
    monkeypatch.setattr(engine, "_opensees", lambda: stand_in)
    monkeypatch.setattr(engine, "_private_tags", itertools.count(900))
    monkeypatch.setattr(analyses, "_current", analyses._Analysis())
    return recorded


def run(script):
    return tcl2py.Interp(host=[HOST]).eval(script)


@pytest.mark.parametrize(
    "script, expected",
    [
        ("node 1 0. 1.e3 .5 0.50", "node 1 0.0 1000.0 0.5 0.5"),
        ("model Basic -ndf 3 -NDM 2", "model Basic -ndm 2 -ndf 3"),
        ("pset E 3.e4; load 1 $E", "load 1 30000.0"),
        ("pattern Plain 1 2", "pattern Plain 1 2"),
        ("pattern Plain 1 Constant", "timeSeries Constant 900; pattern Plain 1 900"),
        (
            "apply {{P} {pattern Plain 1 Linear -factor 2 {load 4 -$P}}} 5.",
            "timeSeries Linear 900; pattern Plain 1 900 -fact 2; load 4 -5.0",
        ),
        (
            'pattern UniformExcitation 2 1 -accel "Path -dt .1 -values {0 1.}" -vel0 1',
            "timeSeries Path 900 -dt 0.1 -values 0 1.0;"
            " pattern UniformExcitation 2 1 -accel 900 -vel0 1",
        ),
        (
            "pattern MultiSupport 1 {groundMotion 1 Plain -disp {Sine 0 9 1}}",
            "pattern MultipleSupport 1; timeSeries Sine 900 0 9 1;"
            " groundMotion 1 Plain -disp 900",
        ),
        (
            "timeSeries Path 1 -filePath {my record.txt} -dt 1",
            "timeSeries Path 1 -filePath my record.txt -dt 1",
        ),
        (
            "section Fiber 1 -GJ 1e9 {fiber 0 0 1. 1}",
            "section Fiber 1 -GJ 1000000000.0; fiber 0 0 1.0 1",
        ),
        (
            "element nonlinearBeamColumn 1 2 3 5 7 8 -mass 2.",
            "beamIntegration Lobatto 900 7 5; element forceBeamColumn 1 2 3 8 900 -mass 2.0",
        ),
        (
            "element dispBeamColumn 1 2 3 2 -sections 6 7 8 -lMass",
            "beamIntegration Legendre 900 2 6 7; element dispBeamColumn 1 2 3 8 900",
        ),
        (
            "element dispBeamColumn 1 2 3 5 7 8 -integration Radau -cMass",
            "beamIntegration Radau 900 7 5; element dispBeamColumn 1 2 3 8 900 -cMass",
        ),
        (
            'element forceBeamColumn 1 2 3 8 "HingeRadau 4 .5 5 .5 6" -iter 9 .1',
            "beamIntegration HingeRadau 900 4 0.5 5 0.5 6;"
            " element forceBeamColumn 1 2 3 8 900 -iter 9 0.1",
        ),
        ("element forceBeamColumn 1 2 3 8 4", "element forceBeamColumn 1 2 3 8 4"),
        (
            "element corotTruss 1 2 3 4 -rho 1",
            "element corotTrussSection 1 2 3 4 -rho 1",
        ),
        (
            'block2D 1 1 5 9 quad "1. PlaneStress 3" {1 0 0 2 4 0 3 4 2 4 0 2}',
            "node 5 0.0 0.0; node 6 4.0 0.0; node 7 0.0 2.0; node 8 4.0 2.0;"
            " element quad 9 5 6 8 7 1.0 PlaneStress 3",
        ),
        (
            "analysis Static; integrator HHT .9; analysis Static; analysis Transient",
            "analysis Static; analysis Transient -noWarnings; integrator HHT 0.9",
        ),
        (
            "system FullGeneral; analysis Static; constraints Lagrange; analysis Transient",
            "system FullGeneral; analysis Static;"
            " wipeAnalysis; constraints Lagrange; system FullGeneral; analysis Transient",
        ),
        ("eigen 1; eigen 1", "eigen 1; analysis Transient; eigen 1"),
        (
            "analysis Static; eigen 1; wipeAnalysis; eigen 1",
            "analysis Static; eigen 1; wipeAnalysis; eigen 1; analysis Transient",
        ),
        (
            "recorder Node -file 01 -nodes all -dof 1 disp -load",
            "recorder Node -file 01 -node 1 2 -dof 1 -time disp",
        ),
        ("recorder Node a.out disp -node 4", "recorder Node -file a.out -node 4 disp"),
        (
            "recorder Element 1 2 -file a.out section 1 force",
            "recorder Element -ele 1 2 -file a.out section 1 force",
        ),
        ("print out.txt node 4 5", "printModel -file out.txt -node -flag 0 4 5"),
        (
            "print -JSON -file a; print ele -flag 2",
            "printModel -JSON -file a; printModel -ele -flag 2",
        ),
        ("recorder display a 1 1 9 9; prp 0 0 1; display 1 0 5", ""),
    ],
)
def test_forms(calls, script, expected):
    run(script)
    assert "; ".join(calls) == expected


def test_results(calls):
    assert run("list [getTime] [getTime %.17g] [localForce 1 2]") == [
        0.3,
        0.1 + 0.2,
        2.5,
    ]


@pytest.mark.parametrize(
    "script, message",
    [
        ("integrator LoadControl --0.5", '"--0.5" is not a number or a name'),
        ("integrator LoadControl 0,5", '"0,5" is not a number or a name'),
        ("section Elastic 1 {fiber 1 2}", "is not a number or a name"),
        ("node 1 {}", "is not a number or a name"),
        ("model basic -ndf 2", "expected"),
        ("pattern Fire 1 1", "expected"),
        ("pattern Plain 1 1 -scale 2 {}", 'unknown option "-scale"'),
        ("pattern UniformExcitation 1 1 -accel", '"-accel" needs a value'),
        ("element forceBeamColumn 1 2 3 8 GaussQ 1 2 3", "not a known form"),
        ("element forceBeamColumn 1 2 3 5 7 8 -iter 9", "too few values"),
        ("element dispBeamColumn 1 2 3 5 7 8 -mass 1 -fast", 'unknown option "-fast"'),
        ("block2D 1 1 1 1 quad 1 {1 0 0 2 1 0 3 1 1}", "points 1 to 4 are required"),
        ("block2D 1 1 1 1 quad 1 {1 0 0 2 $w 0}", "each point must be"),
        ("block2D 1 2 1 1 quad 1 -numEleNodes 9 {}", "even divisions"),
        ("eigen -fast 2", 'unknown option "-fast"'),
        ("remove cutset 1", 'bad value "cutset"'),
        ("recorder Node -file a -nod 1 disp", 'unknown option "-nod"'),
        ("recorder Node -file a -node 1", "exactly one response"),
        ("print integrator", "cannot print"),
        ("system Refused", 'OpenSees refused "system Refused"'),
    ],
)
def test_an_unknown_form_is_an_error(calls, script, message):
    with pytest.raises(tcl2py.TclError, match=message):
        run(script)
    assert calls == []


def test_only_running_needs_openseespy(monkeypatch):
    monkeypatch.setitem(sys.modules, "openseespy.opensees", None)
    monkeypatch.setattr(engine, "_opensees", engine._opensees.__wrapped__)
    assert ".node(1, 0.0)" in tcl2py.transpile(
        "node 1 0.0", host=[HOST], formatted=False
    )
    with pytest.raises(tcl2py.TclError, match=r"install tcl2py\[opensees\]"):
        run("wipe")
