"""Check the evidence for an answer: one file a kind of proof."""
