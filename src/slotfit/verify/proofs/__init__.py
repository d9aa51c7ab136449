"""Check the evidence that an answer is the best, or that there is none: one file a kind of proof."""
