"""What the dashboard and the report both show. It is all drawn from the snapshot."""

from ilish_services.views._charts import chart_table, data_charts, effort_chart, kobe_of_all
from ilish_services.views._excel import results_workbook
from ilish_services.views._multispecies import gear_outlook, gears_with_levers
from ilish_services.views._painter import Painter, bangla_font
from ilish_services.views._priorities import needs_of, priorities
from ilish_services.views._stocks import STATUSES, spr_rows, status_rows, worst_first
from ilish_services.views._tables import csv_bytes
from ilish_services.views._words import LANGUAGES, Words

__all__ = [
    "LANGUAGES",
    "STATUSES",
    "Painter",
    "Words",
    "bangla_font",
    "chart_table",
    "csv_bytes",
    "data_charts",
    "effort_chart",
    "gear_outlook",
    "gears_with_levers",
    "kobe_of_all",
    "needs_of",
    "priorities",
    "results_workbook",
    "spr_rows",
    "status_rows",
    "worst_first",
]
