"""The one phrase that `rules` does not take from the glossary."""

FRENCH = {"a guard band w = {w}": "une bande de garde w = {w}"}
