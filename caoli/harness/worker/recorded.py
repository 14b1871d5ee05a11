"""What a claim's test has told pytest's `record_property`."""

from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any, cast

from ...reports.records import Measurement
from ..findings import Finding
from ..problems import Fatal

MEASUREMENT = '{"n": n, "measured": share, "predicted": share, "interval": [low, high]}'


def take(finding: Finding, recorded: Mapping[str, Any]) -> None:
    """Add it to the finding. A value that cannot be shown is a problem of the run."""
    finding.witness = str(recorded.get("witness", ""))
    if (value := recorded.get("measurement")) is not None:
        finding.measurement = _measurement(value)
        if finding.measurement is None:
            finding.problem = _refusal(finding, "a measurement", MEASUREMENT)
    count = recorded.get("count", finding.checked)  # One run of the body may check many keys.
    if not isinstance(count, Integral) or count < 0:
        finding.problem = _refusal(finding, "a count", "a whole number of cases")
    elif finding.checked:
        finding.checked = int(count)


def _measurement(value: object) -> Measurement | None:
    match value:
        case {
            "n": Integral() as n,
            "measured": Real() as found,
            "predicted": Real() as due,
            **rest,
        }:
            numbers: dict[str, object] = {"n": int(n), "measured": float(found)}
            numbers["predicted"] = float(due)
        case _:
            return None
    match rest.get("interval", []):
        case [Real() as low, Real() as high]:
            numbers["interval"] = [float(low), float(high)]
        case []:
            numbers["interval"] = []
        case _:
            return None
    return cast(Measurement, {**_plain(rest), **numbers})


def _refusal(finding: Finding, what: str, wanted: str) -> Fatal:
    return Fatal(f"{finding.test_name} has recorded {what} that cannot be shown: give {wanted}")


def made_plain(properties: Iterable[tuple[str, object]]) -> list[tuple[str, object]]:
    """xdist can send only plain values, so any other becomes its text."""
    return [(str(name), _plain(value)) for name, value in properties]


def _plain(value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(map(_plain, value))
    if type(value) is dict:
        return {str(key): _plain(each) for key, each in value.items()}
    is_short_int = type(value) is int and value.bit_length() < 2000  # Python limits the digits.
    is_plain = value is None or type(value) in (str, bool, float) or is_short_int
    return value if is_plain else str(value)
