"""The problem and all that describes it: arguments, time, rules, the plan and the results."""
