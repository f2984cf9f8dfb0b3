"""Operating models: a fit's draws as stocks that can be fished forward, and the rules that fish them.

The names here import no numba. docs/methods/harvest_rules.md describes them.
"""

from ilish.operating._fishery import Gearing
from ilish.operating._population import Population
from ilish.operating._rule import Known, Observed, Rule

__all__ = ["Gearing", "Known", "Observed", "Population", "Rule"]
