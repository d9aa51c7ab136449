"""The answers to the questions. Each holds ticks, and gives the caller's kind of time."""
