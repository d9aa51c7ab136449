"""Goals. Each is a rule whose amount is made least; `aim.py` has what they add to a rule."""
