import tempfile
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import sojourn

MODEL = Path(__file__).resolve().parents[2] / "examples/priority-two-poisson.toml"
RATES = np.array([[-1.0, 1.0], [3.0, -3.0]])


class Arguments(unittest.TestCase):
    def assert_refused(self, phrase: str, call: Callable[..., Any], *given: Any, **by: Any) -> None:
        with self.subTest(phrase):
            with self.assertRaises(sojourn.InputError) as caught:
                call(*given, **by)
            self.assertIn(phrase, str(caught.exception))

    def test_limits_may_have_the_commands_units(self) -> None:
        self.assertEqual(sojourn.stationary(RATES, max_memory="1G", time_limit="5m")[0], 0.75)
        with self.assertRaisesRegex(sojourn.LimitError, "the limit is 1 KiB"):
            sojourn.stationary(np.ones((50, 50)) - np.eye(50), max_memory="1K")
        with self.assertRaisesRegex(sojourn.LimitError, "time limit"):
            sojourn.stationary(RATES, time_limit="1e-9ms")

    def test_a_bad_option_is_named(self) -> None:
        for name, value, phrase in (
            ("max_memory", "lots", "max_memory is 'lots': expected a positive size"),
            ("max_memory", "1,5G", "decimal comma"),
            ("max_memory", [1], "max_memory must be a number"),
            ("time_limit", "soon", "such as 60s"),
            ("tolerance", None, "tolerance must be a number"),
            ("solver", 3, "solver must be a str"),
            ("threads", 2.5, "threads must be a whole number"),
        ):
            self.assert_refused(phrase, sojourn.stationary, RATES, **{name: value})
            self.assert_refused(phrase, sojourn.compare, MODEL, **{name: value})

    def test_a_chain_and_a_model_are_each_sent_to_the_right_call(self) -> None:
        for chain in (sojourn.Chain.from_matrix(RATES), RATES, "queue.tra"):
            self.assert_refused("stationary", sojourn.compare, chain)
        self.assert_refused("sojourn.compare", sojourn.stationary, {"model": "priority"})
        self.assert_refused("from_matrix", sojourn.Chain, RATES)
        with self.assertRaises(TypeError):
            sojourn.compare(RATES)

    def test_a_bad_argument_of_a_study_is_named(self) -> None:
        for name, value, phrase in (
            ("set", ["load_scale=2"], "set must be a dict"),
            ("set", {"class.low.name": "\ud800"}, "valid Unicode"),
            ("sweep", {"load_scale": 2}, "the sweep of load_scale must be a list"),
            ("methods", [1], "each of methods must be a str"),
            ("measures", None, "measures must be names"),
            ("precision", "fine", "precision must be a number"),
            ("seed", 1.5, "seed must be a whole number"),
            ("approximations", {"mine": 3}, "'mine' must be a function"),
            ("approximations", {"mine": lambda _: {"wait_mean": {"low": []}}}, "value of mine"),
        ):
            self.assert_refused(phrase, sojourn.compare, MODEL, **{name: value})
        self.assert_refused("model must be the name of a model file", sojourn.compare, None)

    def test_a_bad_argument_of_a_chain_is_named(self) -> None:
        self.assert_refused("rewards must be a dict", sojourn.stationary, RATES, rewards=[1, 2])
        self.assert_refused("each key of rewards", sojourn.stationary, RATES, rewards={0: [1, 2]})
        self.assert_refused("weight of start", sojourn.stationary, RATES, start={0: None})
        self.assert_refused("time must be a number", sojourn.transient, RATES, None)
        self.assert_refused("file must be the name of a file", sojourn.Chain.read, "a\0.tra")
        build = sojourn.Chain.from_function
        self.assert_refused("start must be hashable", build, [0], lambda _: [])
        self.assert_refused("moves must be a function", build, 0, {})
        self.assert_refused("what moves returns", build, 0, lambda _: None)
        self.assert_refused("each move from 0", build, 0, lambda _: [([1], 2.0)])

    def test_a_report_is_not_named_for_another_format(self) -> None:
        results = sojourn.compare(MODEL)
        with tempfile.TemporaryDirectory() as folder:
            self.assert_refused("written as HTML", results.write_report, Path(folder, "r.pdf"))
            self.assertEqual(list(Path(folder).iterdir()), [])
