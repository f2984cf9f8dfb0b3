import pytest

from helpers import CATCH, LENGTHS, LOGBOOK, messages

TRIP = "T1,2020-01-02,V1,net,n,3,A,8\n"
YEARS = "".join(f"A,{year},{year - 1990}\n" for year in range(2001, 2006))
SAMPLE = "".join(f"A,2020-01-15,net,{length},1,5\n" for length in range(20, 25))
IN_MM = "".join(f"A,2020-02-15,net,{length}0,10,5\n" for length in range(20, 25))


@pytest.mark.parametrize(
    ("earlier", "text", "row", "reason"),
    [
        ("", LOGBOOK + TRIP + TRIP, 3, "repeats row 2 exactly"),
        ("", CATCH + YEARS + "A,2006,9999\n", 7, "code for a missing value"),
        (CATCH + YEARS, CATCH + "A,2006,16000\n", 2, "unit slip between kg and tonnes"),
        (LENGTHS + SAMPLE, LENGTHS + IN_MM, 2, "unit slip between mm and cm"),
    ],
)
def test_a_suspect_row_is_refused_until_it_is_accepted(load, earlier, text, row, reason):
    if earlier:
        load(earlier)
    (error,) = [item for item in load(text).problems if item.severity == "error"]
    assert (error.row, reason in error.message, "--accept-suspect" in error.message) == (row, True, True)
    accepted = load(text, accept_suspect=True)
    assert (accepted.outcome, reason in messages(accepted, "warning")) == ("loaded", True)


@pytest.mark.parametrize(
    ("earlier", "text", "reason"),
    [
        ("", LOGBOOK + TRIP + TRIP.replace("T1", "T2"), "duplicate of trip T1 (load 1, row 2)"),
        (LOGBOOK + TRIP, LOGBOOK + TRIP.replace("T1", "T2"), "duplicate of trip T1 (load 1, row 2)"),
        ("", LOGBOOK + TRIP + "T1,2020-01-02,V1,net,n,4,B,8\n", "differ in gear, area or effort"),
        ("", LOGBOOK + TRIP.replace(",3,", ",0,"), "effort is zero"),
        ("", CATCH + YEARS + "A,2006,1600\n", "far outside the range of A"),
        ("", LENGTHS + SAMPLE + "A,2020-01-15,net,230,1,1\n", "far outside the range of A"),
        ("stock,linf_cm\nA,45\n", LENGTHS + IN_MM, "suspected unit slip"),
        ("", LENGTHS + "A,2020-01-15,net,20,1,0\n", "has no fish"),
        (LENGTHS + SAMPLE, LENGTHS + "A,2020-03-15,Net,20,1,1\n", "also spelt net"),
        ("", LOGBOOK + TRIP + "T2,2020-03-02,V1,NET,n,3,A,9\n", "also spelt net"),
        (CATCH + YEARS, "stock,year,catch_t,fleet\nA,2001,4,trawl\n", "total beside named fleets"),
    ],
)
def test_a_doubtful_row_loads_with_its_reason(load, earlier, text, reason):
    if earlier:
        load(earlier)
    report = load(text)
    assert (report.outcome, reason in messages(report, "warning")) == ("loaded", True)


def test_ordinary_rows_and_a_corrected_slip_raise_no_alarm(load):
    trips = LOGBOOK + TRIP + "T2,2020-01-02,V1,net,n,3,A,9\n" + TRIP.replace("T1,2020-01-02", "T3,2020-01-03")
    for text in (CATCH + YEARS, LENGTHS + SAMPLE, trips, "stock,year,catch_t\nB,2001,999\n"):
        assert messages(load(text), "warning") == ""
    assert load(CATCH + YEARS.replace("\n", "000\n")).superseded == 5


def test_one_load_reports_faults_of_cells_and_across_rows_together(load):
    report = load(LOGBOOK + TRIP + TRIP + "T2,2020-02-30,V1,net,n,3,A,-9\n")
    assert [item.row for item in report.problems if item.severity == "error"] == [3, 4, 4]
