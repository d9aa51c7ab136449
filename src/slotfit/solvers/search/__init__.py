"""The steps of the method "search", which `stages` takes in order: the cheap ones first."""
