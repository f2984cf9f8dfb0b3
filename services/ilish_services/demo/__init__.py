"""A seeded Bay of Bengal fishery, and test stocks, whose true status is known."""

from ilish_services.demo._fishery import Fishery, simulate
from ilish_services.demo._office import simulate_office
from ilish_services.simulation._cases import CASES, Case
from ilish_services.simulation._test_stocks import simulate_case
from ilish_services.simulation._truth import Truth

__all__ = ["CASES", "Case", "Fishery", "Truth", "simulate", "simulate_case", "simulate_office"]
