"""The encoding of each rule for CP-SAT: `encode(rule, variables)` adds its constraints."""
