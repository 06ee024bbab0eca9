"""What is asked: the model, the contingency, the sites, the budget and the limits."""

from dataclasses import dataclass, field

from engine.errors import InputError, unknown
from engine.sites import Sites, amount

MODELS = ("basic", "single-zin", "partial-zic", "published", "sequential", "full-zic")
CONTINGENCIES = ("none", "pmu", "line", "pmu-or-line")
COUNTING_MODELS = ("partial-zic", "published")
"""The models that rest on the paper's count (11), which can accept a placement with dark buses."""


def checked_contingency(contingency: str) -> str:
    if contingency not in CONTINGENCIES:
        raise unknown("contingency", contingency, CONTINGENCIES)
    return contingency


def loses_pmu(contingency: str) -> bool:
    return contingency in ("pmu", "pmu-or-line")


def loses_line(contingency: str) -> bool:
    return contingency in ("line", "pmu-or-line")


@dataclass(frozen=True, kw_only=True)
class Study:
    """A placement question. Options that make no sense together raise `InputError` here."""

    model: str = "full-zic"
    contingency: str = "none"
    """The single losses to survive."""
    max_per_bus: int = 2
    sharing: bool = True
    """False asks that every bus be measured twice or keep one equation to itself for good."""
    min_cover: int = 1
    """The b of the paper's P1: how many PMUs must measure each bus."""
    max_degree: bool = False
    """The paper's P4 and P5: greatest observability degree at the least count."""
    repair: bool = False
    """Add the fewest PMUs that make a counting model's placement sound."""
    sites: Sites = field(default_factory=Sites)
    budget: float | None = None
    """New PMUs, or money when the sites are priced. With it, the most observable buses are sought."""
    max_error: float | None = None
    """The greatest expected error allowed at any bus with nothing lost, in per unit."""
    sigma_v: float = 0.001
    sigma_i: float = 0.001
    tie_break: bool = True
    time_limit: float = 60.0
    workers: int | None = None
    """Threads; by default, one for each core."""

    def __post_init__(self) -> None:
        self._check_values()
        for clash, reason in self._clashes():
            if clash:
                raise InputError(reason)

    def _check_values(self) -> None:
        if self.model not in MODELS:
            raise unknown("model", self.model, MODELS)
        checked_contingency(self.contingency)
        _check_whole("max-per-bus", self.max_per_bus, 2)
        _check_whole("min-cover", self.min_cover, 100)
        if self.workers is not None:
            _check_whole("workers", self.workers, 256)
        for name in ("sharing", "max_degree", "repair", "tie_break"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} must be true or false, not {getattr(self, name)!r}.")
        if not isinstance(self.sites, Sites):
            raise InputError(f"sites must be an engine.Sites, not {self.sites!r}.")
        for name in ("time_limit", "sigma_v", "sigma_i", *(["max_error"] * (self.max_error is not None))):
            option, value = name.replace("_", "-"), getattr(self, name)
            if isinstance(value, int | float) and value <= 0:
                raise InputError(f"{option} must be above zero, not {value!r}.")
            amount(option, value)
        if self.budget is not None and amount("The budget", self.budget) % 1 and not self.sites.priced:
            raise InputError(f"With no costs the budget counts PMUs, so it must be whole, not {self.budget}.")

    def _clashes(self) -> list[tuple[bool, str]]:
        counting = self.model in COUNTING_MODELS
        budgeted = self.budget is not None
        return [
            (
                self.min_cover > 1 and self.model != "basic",
                f"min-cover is the b of the basic model; {self.model} lets buses go unmeasured. "
                "Use it with the model basic.",
            ),
            (
                self.min_cover > 1 and budgeted,
                "min-cover asks for every bus, and a budget for as many as it affords. Drop one of them.",
            ),
            (
                not self.sharing and (self.model != "full-zic" or self.contingency != "pmu"),
                "no-sharing says how equations are used when a PMU is lost, "
                "so it needs the model full-zic and the contingency pmu.",
            ),
            (
                not self.sharing and budgeted,
                "no-sharing is a rule for the whole grid, and a budget may cover only a part. "
                "Drop one of them.",
            ),
            (
                counting and loses_line(self.contingency),
                f"The paper defines no line outages for {self.model}. Use the model full-zic for them.",
            ),
            (
                self.model == "partial-zic" and (self.contingency != "none" or budgeted),
                "partial-zic is defined only for normal operation with no budget. "
                "Use the model published or full-zic.",
            ),
            (
                self.model == "published" and budgeted and self.contingency != "none",
                "The paper's budget method is for normal operation. "
                "Use the model full-zic for a budget with a contingency.",
            ),
            (
                self.max_degree and (self.model != "published" or self.contingency != "none" or budgeted),
                "max-degree is the paper's P4 and P5, so it needs the model published, "
                "normal operation and no budget.",
            ),
            (
                self.repair and not counting,
                f"repair mends what published and partial-zic leave dark; {self.model} is sound already.",
            ),
            (self.repair and budgeted, "repair adds PMUs, which would break the budget. Drop one of them."),
            (
                self.max_error is not None and budgeted,
                "max-error asks for every bus, and a budget for as many as it affords. Drop one of them.",
            ),
            (
                self.max_error is not None and counting,
                f"max-error needs a sound model, and {self.model} can leave buses dark. Use full-zic.",
            ),
        ]


def _check_whole(option: str, value: object, most: int) -> None:
    if isinstance(value, bool) or not isinstance(value, int) or not 1 <= value <= most:
        raise InputError(f"{option} must be a whole number from 1 to {most}, not {value!r}.")
