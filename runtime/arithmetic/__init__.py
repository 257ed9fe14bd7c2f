"""What formulas compute with, and the functions of the language. Nothing here knows of a model."""
