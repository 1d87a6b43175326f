"""OpenSees' Tcl commands, run by OpenSeesPy. docs/opensees.md lists the differences.

Translating a model needs only this module. OpenSeesPy is imported when one runs.
"""

from . import analyses, domain, engine, members, meshes, output, patterns

__tcl_alias__ = "ops"
__tcl_numbers__ = True

_SAME_IN_BOTH = """
    Bcast IGA InitialStateAnalysis NDTest ShallowFoundationGen accelCPU addToParameter
    analyze barrier basicDeformation basicForce basicStiffness beamIntegration build
    cbdiDisplacement classType computeGradients convertBinaryToText convertTextToBinary
    correlate damping database defaultUnits domainChange domainCommitTag
    eleDynamicalForce eleForce eleLoad eleNodes eleResponse eleType equalDOF
    equalDOF_Mixed equationConstraint fiber filter fix fixX fixY fixZ frictionModel
    geomTransf getCDF getConstrainedDOFs getConstrainedNodes getCrdTransfTags
    getDampTangent getEleClassTags getEleLoadClassTags getEleLoadData getEleLoadTags
    getEleTags getFixedDOFs getFixedNodes getInverseCDF getLoadFactor getMean getNDF
    getNDM getNP getNodeLoadData getNodeLoadTags getNodeTags getNodeTemperature
    getNumElements getNumThreads getPDF getPID getParamTags getParamValue getPatterns
    getRVParamTag getRVTags getRVValue getRetainedDOFs getRetainedNodes getStdv
    getStrain getStress getTangent hystereticBackbone imposedMotion imposedSupportMotion
    initialize layer limitCurve load loadConst logFile mass mesh metaData modalDamping
    modalDampingQ modalProperties modulatingFunction nDMaterial node nodeAccel
    nodeBounds nodeCoord nodeDOFs nodeDisp nodeEigenvector nodeMass nodePressure
    nodeReaction nodeResponse nodeUnbalance nodeVel numFact numIter parameter partition
    patch pressureConstraint printA printB printGID printModel printX
    probabilityTransformation randomNumberGenerator randomVariable rayleigh reactions
    record recv region remesh reset responseSpectrumAnalysis restore rigidDiaphragm
    rigidLink save sdfResponse sectionDeformation sectionDisplacement sectionFlexibility
    sectionForce sectionLocation sectionResponseType sectionStiffness sectionTag
    sectionWeight send sensLambda sensNodeAccel sensNodeDisp sensNodePressure
    sensNodeVel sensSectionForce sensitivityAlgorithm setCreep
    setElementRayleighDampingFactors setElementRayleighFactors setMaxOpenFiles
    setNodeAccel setNodeCoord setNodeDisp setNodePressure setNodeTemperature setNodeVel
    setNumThreads setParameter setPrecision setStartNodeTag setStrain setTime solveCPU
    sp spectrum start startPoint stiffnessDegradation stop strengthControl
    strengthDegradation stripXML systemSize testIter testNorm testNorms
    testUniaxialMaterial totalCPU transformUtoX uniaxialMaterial unloadingRule
    updateElementDomain updateMaterialStage updateParameter version wipeReliability
""".split()
_PARTS = ("algorithm", "numberer", "system", "test")
_DISPLAY = "display fill plane port projection prp viewWindow vpn vrp vup".split()

_COMMANDS = {
    **{name: engine.same_in_both(name) for name in _SAME_IN_BOTH},
    **{name: analyses.replaceable_part(name) for name in _PARTS},
    **dict.fromkeys(_DISPLAY, output.draw_nothing),
    "analysis": analyses.analysis,
    "block2D": meshes.block_2d,
    "block3D": meshes.block_3d,
    "constraints": analyses.constraints,
    "eigen": analyses.eigen,
    "element": members.element,
    "getTime": output.get_time,
    "groundMotion": patterns.ground_motion,
    "integrator": analyses.integrator,
    "localForce": output.local_force,
    "model": domain.model,
    "pattern": patterns.pattern,
    "print": output.print_model,
    "pset": domain.pset,
    "quit": domain.quit_,
    "recorder": output.recorder,
    "reliability": domain.not_needed,
    "remove": domain.remove,
    "section": members.section,
    "sensitivityIntegrator": domain.not_needed,
    "timeSeries": patterns.time_series,
    "wipe": analyses.wipe,
    "wipeAnalysis": analyses.wipe_analysis,
}

globals().update(_COMMANDS)
__all__ = sorted(_COMMANDS)
