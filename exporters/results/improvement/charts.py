"""The chart of a redundancy allocation: the reliability that each cost can buy."""

from ftree.analysis.redundancy_allocation.results import Improvement
from ftree.messages import Message

from ...report.charts import Axis, Layer, Line, Marker, Plot, Points, Rule
from .headlines import measures_availability

_FEWEST_POINTS_WITHOUT_MARKERS = 60
# A budget above this multiple of the highest cost is not drawn, because it would squeeze the curve.
_FARTHEST_BUDGET = 1.5


def cost_plot(result: Improvement) -> Plot | None:
    """Plot the best reliability that was found for each cost, with the chosen plan."""
    if len(result.curve) < 2:
        return None
    costs = [point.cost for point in result.curve]
    reliabilities = [point.reliability for point in result.curve]
    marker: Marker | None = "circle" if len(costs) < _FEWEST_POINTS_WITHOUT_MARKERS else None
    layers: list[Layer] = [
        Line(costs, reliabilities, Message("best plan found"), marker=marker, stepped=True),
        Points(
            [result.cost], [result.reliability_after], Message("this plan"), "red", "diamond", 8
        ),
    ]
    if result.target is not None:
        layers.append(Rule("y", result.target, Message("target")))
    if result.budget is not None and result.budget <= _FARTHEST_BUDGET * costs[-1]:
        layers.append(Rule("x", result.budget, Message("budget"), dash="dotted"))
    title, measure = Message("Reliability against cost"), Message("Reliability")
    if measures_availability(result):
        title, measure = Message("Availability against cost"), Message("Availability")
    return Plot(
        title,
        Axis(Message("Cost of the spares")),
        Axis(measure, grid=True),
        layers,
        Message("At other costs, a better plan than the one on the line may exist."),
        wide=True,
        height=3.6,
    )
