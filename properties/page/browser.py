"""Drives the pages in headless Chromium."""

import json
import shlex
import subprocess
import sys
import unittest
from pathlib import Path

import chromium
from reader import LEAK, PAD, SECRET, Reader, hearsay, inject, message
from selenium.webdriver.common.keys import Keys

HOSTILE = "</script><img src=x onerror=alert(1)>{{run}}<!--&amp;\x1b[31m"


def program_for(protocol: str) -> str:
    """The flags for a protocol that has no reference."""
    examples = Path(__file__).parents[2] / "examples"
    if protocol == "cluster":
        command = [sys.executable, str(examples / "servers/udp_server.py")]
    elif protocol in ("g-set", "g-counter", "pn-counter"):
        command = [sys.executable, str(examples / "maelstrom/crdt.py"), protocol]
    else:
        return ""
    return "--periods 1 --settle 2 --exec " + shlex.quote(shlex.join(command))


class Pages(Reader):
    def test_the_cause_stands_out_until_the_reader_says_otherwise(self) -> None:
        self.open_trace(LEAK)
        self.assertRegex(
            self.one("h1").text, "^Confidentiality is violated: process 2, an outsider"
        )
        cause = ["forward from 1 to 2", "share from 0 to 1", "share from 0 to 2"]
        self.assertEqual(self.arrows(least_opacity=1), cause)
        self.one("#emphasis").click()
        self.assertEqual(len(self.arrows(least_opacity=1)), 5)

    def test_filters_combine(self) -> None:
        self.open_trace(LEAK)
        self.choose("#rumor", "0bad..cafe from p3")
        self.assertEqual(self.arrows(), ["whole from 3 to 1"])
        self.choose("#rumor", "a1b2..c3d4 from p0")
        self.assertEqual(self.one("#count").text, "4 of 5 messages")
        self.choose("#process", "p1")
        self.assertEqual(self.arrows(), ["forward from 1 to 2", "share from 0 to 1"])
        self.choose("#kind", "share")
        self.assertEqual(self.arrows(), ["share from 0 to 1"])

    def test_keys_step_through_the_rounds_and_stop_at_the_ends(self) -> None:
        self.open_trace(LEAK)
        self.assertEqual(self.one("#round-name").text, "round 2")
        self.press(Keys.LEFT)
        self.assertEqual(self.one("#round-name").text, "round 1")
        self.assertEqual(len(self.arrows(least_opacity=0.2)), 3)
        self.assertIn("whole from 3 to 1", self.one("#panel").text)
        self.press(Keys.LEFT, Keys.LEFT)
        self.assertEqual(self.one("#round-name").text, "round 0")
        self.press(*[Keys.RIGHT] * 5)
        self.assertIn("forward from 2 to 3, lost: its recipient crashed", self.one("#panel").text)

    def test_a_click_shows_a_body_or_the_standard_error_so_far(self) -> None:
        self.open_trace(LEAK)
        self.click('.item[data-nodes="1 2"] .grip')
        self.assertEqual(
            json.loads(self.one("#panel .body").text), {"type": "forward", "data": PAD}
        )
        self.click('.name[data-node="1"]')
        self.assertEqual(self.one("#panel .log").text, "round 1\ngot one\nround 2\npassed it on")
        self.press(Keys.LEFT)
        self.assertEqual(self.one("#panel .log").text, "round 1\ngot one")
        self.press(Keys.ESCAPE)
        self.assertEqual(self.one("#panel h3").text, "Round 1")

    def test_a_click_shows_the_state_of_a_reference(self) -> None:
        self.open_trace(
            [{"hearsay": 1, "protocol": "gls", "n": 8}, inject(0, 0, SECRET, [1, 2, 3])]
        )
        self.click('.name[data-node="0"]')
        self.assertGreater(json.loads(self.one("#panel .state").text)["meetings_planned"], 0)
        self.assertEqual(self.ask("document.querySelectorAll('.tree g').length"), 15)

    def test_markup_stays_text(self) -> None:
        self.open_trace(
            [
                {"hearsay": 1, "protocol": "custom", "n": 2, "params": {HOSTILE: HOSTILE}},
                message(1, 0, 1, HOSTILE, HOSTILE),
                message(1, 1, 0, "=1+1", ""),
                {"round": 1, "event": "observe", "node": 1, "value": {"stderr": HOSTILE}},
                {"round": 1, "event": "abort", "node": 1, "text": HOSTILE},
                {"round": 1, "event": "end"},
            ]
        )
        shown = HOSTILE.replace("\x1b", "\\x1b")
        self.assertIn(shown, self.one("h1").text)
        self.assertIn(shown, self.one("#story").text)
        self.one("#panel li.cause button").click()
        self.assertEqual(json.loads(self.one("#panel .body").text)["data"], HOSTILE)
        self.click('.name[data-node="1"]')
        self.assertIn(shown, self.one("#panel .log").text)
        self.assertEqual(self.ask("document.images.length"), 0)
        cells = {cell for table in self.tables() for row in table for cell in row}
        self.assertIn("'=1+1", cells)
        self.assertEqual([cell for cell in cells if cell.startswith(tuple("=+-@\t\r"))], [])

        self.open("report trace.jsonl", "page.svg")
        self.assertEqual(
            self.ask("document.querySelectorAll('parsererror, img, script').length"), 0
        )
        self.assertIn(f"process 1 aborts: {shown}", self.titles(".mark"))

    def test_every_protocol_has_a_page_that_fits_a_phone_in_the_dark(self) -> None:
        listed = subprocess.run(["hearsay", "list", "--json"], capture_output=True, check=True)
        chromium.emulate(self.browser, 380, "dark")
        for protocol in json.loads(listed.stdout)["protocols"]:
            if protocol["name"] == "custom":
                continue
            with self.subTest(protocol["name"]):
                flags = program_for(protocol["name"])
                hearsay(f"run {protocol['name']} --n 8 --trace trace.jsonl {flags}", (0, 1, 3))
                self.open("report trace.jsonl --processes 0..5")
                self.assertGreater(self.ask("document.querySelectorAll('canvas').length"), 0)
                self.assert_is_drawn_and_fits()

    def test_reproduce_gives_its_numbers_as_csv(self) -> None:
        self.open("reproduce gls")
        self.assertIn(
            ["Figure 1: whom 0 meets on day 1", "12", "12", "agrees", ""], self.tables()[0]
        )
        marked = "[...document.querySelectorAll('.tree g.marked')].map((g) => g.textContent)"
        self.assertEqual(self.ask(marked), ["7", "7", "13", "13", "11"])

    def test_figures_put_ours_beside_the_papers(self) -> None:
        """The page is one that the calling test wrote, with a figure of each sort."""
        self.visit("figures.html")
        for scheme in ["dark", "light"]:
            chromium.emulate(self.browser, 1280, scheme)
            self.assert_is_drawn_and_fits()
        charts = self.ask(
            """[...document.querySelectorAll("canvas")].map(Chart.getChart).map((chart) => [
                 chart.config.type, chart.scales.x.type, chart.scales.y.type,
                 ...chart.data.datasets.map((set) => `${set.label} ${set.data.map((p) => p.y)}`),
               ])"""
        )
        lines = ["line", "logarithmic", "logarithmic", "push (paper) 40,190", "push (ours) 41.5,"]
        self.assertEqual(charts, [lines, ["bar", "category", "linear", "=cost ,-2"]])


if __name__ == "__main__":
    unittest.main()
