"""The nodes of a model: one for each definition, source and point. Each plans its own value."""
