"""Rules. Each is a measured amount over a plan; `rule.py` has what every rule can do."""
