"""The steps of the method "search", which `settling` takes in order: the cheap ones first."""
