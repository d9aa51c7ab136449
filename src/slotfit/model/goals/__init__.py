"""Goals. Each is a rule whose amount is made least; `goal.py` has what they add to a rule."""
