"""Every kind of rule and goal. Arguments, help texts, the page and pickles all go by this list."""

from slotfit.model.goals.aim import Aim
from slotfit.model.goals.changes import Changes
from slotfit.model.goals.even_shares import EvenHours, EvenLoad
from slotfit.model.goals.fewest_days import FewestDays
from slotfit.model.goals.fewest_slots import FewestSlots
from slotfit.model.goals.least_cost import TotalCost
from slotfit.model.goals.open_places import OpenPlaces
from slotfit.model.goals.short_waits import ShortWaits
from slotfit.model.goals.shortfall import Shortfall
from slotfit.model.goals.wishes import Wishes
from slotfit.model.rules.most import Most
from slotfit.model.rules.rest import Rest
from slotfit.model.rules.rule import Rule

RULES: tuple[type[Rule], ...] = (
    Most,
    Rest,
    ShortWaits,
    EvenLoad,
    EvenHours,
    FewestDays,
    FewestSlots,
    TotalCost,
    Shortfall,
    Wishes,
    OpenPlaces,
    Changes,
)
PUBLIC_GOALS = {kind.name: kind for kind in RULES if issubclass(kind, Aim) and kind.is_public}
