"""The method "search". Its steps are run by `first_plan.any_plan` and `optimising.best_plan`."""
