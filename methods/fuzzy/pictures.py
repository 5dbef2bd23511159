"""What is needed to draw a tree, and a node's sets and control surface."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from methods.fuzzy.engine import fuzzify, infer
from methods.fuzzy.system import Node, Variable
from methods.fuzzy.tree import TreeSlot
from methods.panel import Floats
from methods.pictures import Curve, MembershipPlot, Picture, Samples, SystemPicture, graph_picture

SURFACE_POINTS = 25


def tree_picture(slot: TreeSlot) -> Picture:
    labels = slot.labels | {node.id: node.id for node in slot.nodes}
    return graph_picture("The tree", labels, {node.id: node.sources for node in slot.nodes})


def node_picture(node: Node, labels: Mapping[str, str], resolution: int | None = None) -> Picture:
    axes = [across(variable) for variable in node.inputs[:2]]
    grid = [axis.ravel() for axis in np.meshgrid(*axes)]
    grid += [np.full(len(grid[0]), sum(variable.range) / 2) for variable in node.inputs[2:]]
    output = infer(node, [fuzzify(*pair) for pair in zip(node.inputs, grid, strict=True)], resolution).output
    names = [labels[source] for source in node.sources]
    notes = []
    if len(names) > 2:
        notes.append("Further inputs are held at the middle of their ranges.")
    if np.isnan(output).any():
        notes.append("Where the surface is blank, no rule fires.")
    variables = list(zip([*names, "Output"], node.variables, strict=True))
    title = f"Node {node.title}: sets and control surface"
    return system_picture(title, variables, list(zip(names, axes, strict=False)), ("Output", output), " ".join(notes))


def across(variable: Variable) -> Floats:
    return np.linspace(variable.range[0], variable.range[1], SURFACE_POINTS)


def system_picture(
    title: str,
    variables: Sequence[tuple[str, Variable]],
    axes: Sequence[tuple[str, Floats]],
    surface: tuple[str, Floats],
    note: str = "",
) -> Picture:
    """The surface has a value for each point of the one or two axes, the first axis changing fastest."""
    return SystemPicture(
        title,
        note,
        [MembershipPlot(label, list(variable.range), _curves(variable)) for label, variable in variables],
        [Samples(label, _rounded(values)) for label, values in axes],
        Samples(surface[0], _rounded(surface[1])),
    )


def _curves(variable: Variable) -> list[Curve]:
    low, high = variable.range
    curves = []
    for fuzzy_set in variable.sets:
        if fuzzy_set.shape == "gaussian":
            x = np.linspace(low, high, 61)
            y = fuzzy_set.membership(x)
        else:
            x = np.array(fuzzy_set.corners)
            y = np.array([0.0, 1, 1, 0])
        peak = min(max(fuzzy_set.centre, low), high)
        curves.append(Curve(fuzzy_set.name, peak, _rounded(x), _rounded(y)))
    return curves


def _rounded(values: Floats) -> list[float | None]:
    return [None if math.isnan(value) else float(f"{value:.5g}") for value in values.tolist()]
