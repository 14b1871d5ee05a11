"""Telling a report or a plot of ours from a file that only mentions one."""

import json
import re
from contextlib import suppress

PAGE = re.compile(
    rb'(?s)<!doctype html>\s*<html lang="en">\s*<head>\s*(?:<meta [^<>]*>\s*){2}'
    rb'<meta name="generator" content="caoli-report">.*<h2>Repeating this run</h2>.*</html>\s*'
)
OWNER = re.compile(rb'<meta name="caoli-owner" content="(\w+)">')
# Each format's start, and then the field in which Matplotlib names the creator.
PLOTS = {
    "png": rb"\x89PNG\r\n.{0,400}tEXtCreator\x00caoli-plot",
    "svg": rb"<\?xml.{0,1500}<dc:creator>\s*<cc:Agent>\s*<dc:title>caoli-plot</dc:title>",
    "pdf": rb"%PDF-.*\n<< /Creator \(caoli-plot\)\s*/Producer \(Matplotlib",
}


def is_json_report(data: bytes) -> bool:
    with suppress(ValueError, RecursionError, TypeError, KeyError):
        report = json.loads(data)
        return report["format"] == "caoli-report" and set(report) >= {"claims", "versions"}
    return False


def is_page(data: bytes) -> bool:
    return bool(PAGE.fullmatch(data))


def owner_of_page(data: bytes) -> str:
    """What `caoli grade` has written there to know its submission by, if anything."""
    found = OWNER.search(data)
    return found[1].decode() if found else ""


def is_plot(kind: str, data: bytes) -> bool:
    return bool(re.match(PLOTS[kind], data, re.DOTALL))
