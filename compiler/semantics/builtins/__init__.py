"""The types of the built-in functions. To add one, enter it in its family and in the runtime's vocabulary."""

from unc.compiler.semantics.builtins.mathematical import MATHEMATICAL
from unc.compiler.semantics.builtins.readers import READERS
from unc.compiler.semantics.builtins.statistics import STATISTICS
from unc.compiler.semantics.builtins.studies import STUDIES

BUILTINS = MATHEMATICAL | STATISTICS | STUDIES | READERS
