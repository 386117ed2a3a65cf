"""Which rows and columns are the work's own, where a file leaves that open."""

from datetime import UTC, datetime, timedelta

import pytest

from qc.readers.results import Doubt
from tests.qc.readers.test_values import read, text


def labelled(heading, rows):
    """Each row is its minute, its label and its temperature."""
    start = datetime(2022, 10, 20, 9, tzinfo=UTC)
    lines = (f"{start + timedelta(minutes=at):%Y-%m-%d %H:%M},{label},{c},50" for at, label, c in rows)
    return "\n".join([f"Time,{heading},Temperature (°C),RH (%)", *lines, ""])


def two(first, second, every=(60, 60), lag=2, cold=3, until=300):
    rows = [(at, first, 20) for at in range(0, until, every[0])]
    return sorted(rows + [(at + lag, second, cold) for at in range(0, until, every[1])])


@pytest.mark.parametrize(
    ("heading", "rows"),
    [
        ("Sensor", two("tent", "outside")),
        ("Xyzzy", two("tent", "outside", cold=19.8)),
        ("", two("tent", "outside", lag=0)),
        ("Nr", two("1", "2", lag=30)),
        ("Unit", two("20154", "20987", every=(5, 60))),
        ("Where", sorted(two("tent", "outside"), key=lambda row: row[1])),
        ("Where", [(at * at, *(("tent", 20) if at % 3 else ("outside", 3))) for at in range(12)]),
        ("Logger ID", [(0, "tent", 20), (10, "tent", 20), (60, "outside", 3)]),
    ],
)
def test_several_sensors_are_asked_about_whatever_their_column_is_called(heading, rows):
    with pytest.raises(Doubt, match="several sensors: column 2") as asked:
        read(labelled(heading, rows))
    assert (asked.value.option, set(asked.value.choices)) == ("sensor", {label for _, label, _ in rows})
    warm = [label for _, label, c in rows if c == 20]
    assert read(labelled(heading, rows), sensor=warm[0]).air_c.tolist() == [20] * len(warm)
    with pytest.raises(Doubt, match="No row is from the sensor “roof”"):
        read(labelled(heading, rows), sensor="roof")


@pytest.mark.parametrize(
    ("heading", "label_at"),
    [
        ("Alarm", lambda n: "HIGH" if n in (7, 14, 21) else "OK"),
        ("Heater", lambda n: "on" if n // 6 % 2 else "off"),
        ("Sensor", lambda n: "tent"),
        ("ID", str),
        ("Minute", lambda n: n * 10 % 60),
    ],
)
def test_a_state_or_a_count_is_not_a_sensor(heading, label_at):
    assert len(read(labelled(heading, [(n * 10, label_at(n), 20 + n / 10) for n in range(30)]))) == 30


def test_every_row_can_be_kept():
    assert len(read(labelled("Shift", two("early", "late")), sensor="*")) == 10


@pytest.mark.parametrize("headings", ["AirTC_Avg °C,RH,Ts_Avg,Ux", "Ta °C,RH,Ts,Ux", "Temp °C,RH,T_s,Wind"])
def test_ts_is_asked_about_where_it_may_be_a_weather_stations(headings):
    with pytest.raises(Doubt, match="sonic") as asked:
        read(text(headings, "12.1,70,13.4,0.3"))
    assert asked.value.option == "surface_column"
    assert read(text(headings, "12.1,70,13.4,0.3"), surface_column=0).surface_c is None
    assert read(text(headings, "12.1,70,13.4,0.3"), surface_column=4).surface_c.tolist() == [13.4]


@pytest.mark.parametrize(
    "headings",
    [
        "Temperature (°C) (calibrated +0.3°C),Relative Humidity (%)",
        "Temperature (°C) [offset -0.5 °F],RH (%) (alarm at 85)",
        "Calibrated temperature (°C),RH % offset: +2",
    ],
)
def test_a_remark_in_a_heading_does_not_hide_its_column(headings):
    log = read(text(headings, "15.0,60", "15.5,62"))
    assert (log.air_c.tolist(), log.rh_pct.tolist()) == ([15, 15.5], [60, 62])


def test_an_alarms_own_column_never_displaces_the_reading():
    log = read(text("Temp (alarm at 30 °C),Temp (°C),RH %", "0,15.0,60", "0,15.5,62"))
    assert (log.air_c.tolist(), log.warnings) == ([15, 15.5], ())


def test_times_in_a_preamble_are_not_readings():
    preamble = "Data file\nStart,2022-10-20 09:00\nStop,2022-10-20 10:00\n\nNo,Time,Temperature (°C),RH (%)\n"
    assert len(read(preamble + "1,2022-10-20 09:00,15,60\n2,2022-10-20 10:00,15.5,62\n")) == 2


@pytest.mark.parametrize(
    "lines",
    [
        (
            "                  Temp    Out    Dew   Wind",
            "  Date    Time     Out    Hum    Pt.  Speed",
            "-------------------------------------------",
            "20/10/22  23:30   15.0     60    7.3    0.4",
            "21/10/22   0:00   15.5     62    8.2    0.9",
        ),
        (
            "                    Wind   Rel.     Air",
            "Date       Time     speed  humidity temp",
            "                    m/s    %        °C",
            "2022-10-20 23:30    0.4    60       15.0",
            "2022-10-21 00:00    0.9    62       15.5",
        ),
    ],
)
def test_headings_of_fixed_width_may_run_over_several_rows(lines):
    log = read("\n".join([*lines, ""]))
    assert (log.air_c.tolist(), log.rh_pct.tolist()) == ([15, 15.5], [60, 62])
