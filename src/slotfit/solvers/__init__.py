"""The methods, each behind the interface in `method`. Only `choose` says which one applies."""
