"""What a solve returns."""

from dataclasses import dataclass, field
from typing import Any

from engine.i18n import _, format_number
from engine.model.clock import format_duration
from engine.model.evaluation import Evaluation, Figures
from engine.model.schedule import Schedule


@dataclass(frozen=True)
class Result:
    """`lower_bound` is set only when a time limit ended the search before its proof.

    It bounds what was minimised: the omission loss under a fleet limit, else the cost with the
    omission costs. `gap` is the schedule's distance from it, as a fraction of its own value.
    """

    evaluation: Evaluation
    solve_seconds: float
    lower_bound: float | None = None
    gap: float = 0.0
    warm_start: Any = field(default=None, repr=False, compare=False)

    @property
    def schedule(self) -> Schedule:
        return self.evaluation.schedule

    @property
    def figures(self) -> Figures:
        return self.evaluation.figures

    @property
    def proven_optimal(self) -> bool:
        return self.schedule.proven_optimal

    def to_json(self) -> dict[str, Any]:
        found = {"solve_seconds": round(self.solve_seconds, 6), **self.evaluation.to_json()}
        if self.lower_bound is not None:
            found |= {"lower_bound": self.lower_bound, "gap": self.gap}
        return found

    def verdict(self) -> str:
        seconds = format_number(max(self.solve_seconds, 0.01), 2)
        if self.proven_optimal:
            return _("Proven optimal in {seconds} s.").format(seconds=seconds)
        if self.gap == 0:
            return _(
                "Best found in {seconds} s. The loss is the least possible; "
                "the cost is not proven optimal."
            ).format(seconds=seconds)
        return _(
            "Best found in {seconds} s, not proven optimal: at most {gap}% above the lower bound."
        ).format(seconds=seconds, gap=format_number(self.gap * 100, 2))

    def summary(self) -> str:
        return f"{summarise(self.figures)}\n{self.verdict()}"


def figure_rows(figures: Figures) -> list[tuple[str, str]]:
    """The main figures as labels and values, ready to show."""
    return [
        (_("Trips"), format_number(figures.trips)),
        (_("Buses"), format_number(figures.vehicles)),
        (_("Cost"), format_number(figures.cost, 2)),
        (_("Empty running"), format_duration(figures.deadhead_minutes * 60)),
        (_("Waiting"), format_duration(figures.waiting_minutes * 60)),
        (_("Depot returns"), format_number(figures.depot_returns)),
        (_("Line changes"), format_number(figures.line_changes)),
        (_("Omitted trips"), format_number(figures.omitted)),
        (_("Omission loss"), format_number(figures.omission_loss, 2)),
    ]


def summarise(figures: Figures) -> str:
    rows = figure_rows(figures)
    width = max(len(label) for label, _value in rows)
    return "\n".join(f"{label:<{width}}  {value}" for label, value in rows)
