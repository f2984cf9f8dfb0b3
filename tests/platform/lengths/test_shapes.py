import pytest

from ilish.lengths import likely_domed
from ilish.lengths._shapes import shape_by_name


@pytest.mark.parametrize(
    ("shape", "names"),
    [
        ("flat", ["Bottom trawl", "2_OR_TWL", "purse-seine", "ট্রলার"]),
        ("domed", ["Drift gillnet", "ESBN", "set_bag_net", "POT", "chandi jal", "বেহুন্দি জাল"]),
        (None, ["Non-Trawl", "trawl and gillnet", "Longline", "Sport", "Commercial", "other traps"]),
    ],
)
def test_a_name_suggests_a_shape_only_when_it_is_plain(shape, names):
    assert [shape_by_name(name) for name in names] == [shape] * len(names)


def test_a_name_of_no_plain_shape_still_draws_the_warning_of_a_dome():
    assert list(map(likely_domed, ["trawl and gillnet", "other traps", "trawl"])) == [True, True, False]
