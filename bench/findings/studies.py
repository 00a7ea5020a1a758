"""Which studies there are, and what the page says of each approximation."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Study:
    name: str
    """The file's path in examples/, without .toml."""
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class Subject:
    """One measure by one approximation."""

    method: str
    measure: str
    claim: str
    cases: tuple[Study, ...]
    wide: Study
    remark: str = ""

    @property
    def title(self) -> str:
        return f"{self.method}, {self.remark}" if self.remark else self.method


def _study(name: str, options: str = "") -> Study:
    return Study(f"studies/{name}", tuple(options.split()))


_NOT_ITS = "not in the paper"
# Errors are shown to a thousandth, and a looser tolerance saves much of the time.
_ROUGH = "--tolerance 1e-4"

_STEPANOV = tuple(Study(f"qos-be-paper-{n}", tuple(_ROUGH.split())) for n in (1, 2))
_NETWORK = _study("wide-qos-be-network", _ROUGH)

# Blocking with 14 small cells is too rare to simulate in minutes.
_HUANG = (
    _study("huang-example-1", f"{_ROUGH} --measure nrt_delay --precision 0.015"),
    _study("huang-example-2", f"{_ROUGH} --measure nrt_delay,nrt_blocking --precision 0.05"),
)
_CELL = _study("wide-rt-nrt-cell", _ROUGH)

_PATH_METHODS = "--method simulation,first-queue,independent-queues,interpolation,decomposition"
_BANDWIDTH = f"{_PATH_METHODS} --measure bandwidth"
_ANJUM = tuple(
    _study(f"anjum-{name}", _BANDWIDTH)
    for name in ("figures-5-8", "figure-4", "figure-6", "figure-7")
)
_VOICE = (_study("anjum-figure-10", _BANDWIDTH),)
_FIGURE_3 = (Study("tandem-paper-figure3", (*_PATH_METHODS.split(), "--precision", "0.02")),)
_PATH = _study("wide-tandem", f"{_BANDWIDTH} --precision 0.02")

_TABLES = (_study("sarachik-tables-1-3", _ROUGH),)
_TABLE_4 = (_study("sarachik-table-4", "--method simulation,sarachik-1,sarachik-2"),)
_POLLING = _study("wide-polling", _ROUGH)
_BURSTY = _study("wide-polling-bursty", _ROUGH)

_CHEN = (_study("chen-figure-2"),)
_PORT = _study("wide-priority")
_LINK = _study("wide-multiplexer", _ROUGH)
_PACKETS = _study("wide-packet-network", f"--method exact,qna,mm1 {_ROUGH}")

SUBJECTS: dict[str, tuple[Subject, ...]] = {
    "qos-be-network": (
        Subject("reduced-load", "qos_blocking", '"good"', _STEPANOV, _NETWORK),
        Subject(
            "stepanov-iversen",
            "be_delay",
            "no figures: its tables hold the next",
            _STEPANOV,
            _NETWORK,
        ),
        Subject("stepanov-iversen-40", "be_delay", "worst +5.1%", _STEPANOV, _NETWORK),
        Subject("link-chain", "be_delay", _NOT_ITS, _STEPANOV, _NETWORK),
    ),
    "rt-nrt-cell": (
        Subject("merm", "nrt_delay", '"accurate in all cases"', _HUANG, _CELL),
        Subject("merm", "nrt_blocking", "the same", _HUANG[1:], _CELL, "blocking"),
        Subject("poisson", "nrt_delay", "errs either way", _HUANG, _CELL),
        Subject("ipp-fit", "nrt_delay", _NOT_ITS, _HUANG, _CELL),
        Subject("quasi-stationary", "nrt_delay", "only cited", _HUANG, _CELL),
        Subject("fluid", "nrt_delay", "only cited", _HUANG, _CELL),
    ),
    "tandem": (
        Subject("interpolation", "bandwidth", "mean 1.25%, worst 5.2%", _ANJUM, _PATH),
        Subject("decomposition", "bandwidth", "mean 6.3%, worst 13.8%", _ANJUM, _PATH),
        Subject("first-queue", "bandwidth", "a lower bound", _ANJUM, _PATH),
        Subject("independent-queues", "bandwidth", "an upper bound", _ANJUM, _PATH),
    ),
    "polling": (
        Subject("sarachik-1", "wait_mean", "worst +69%", _TABLES, _POLLING),
        Subject("sarachik-2", "wait_mean", "worst +70%", _TABLES, _POLLING),
        Subject("boxma-meister", "wait_mean", "worst +328%", _TABLES, _POLLING),
        Subject("kuehn", "wait_mean", "worst +123%", _TABLES, _POLLING),
        Subject("sarachik-1", "wait_mean", "worst -52%", _TABLE_4, _BURSTY, "bursty"),
        Subject("sarachik-2", "wait_mean", "worst -51%", _TABLE_4, _BURSTY, "bursty"),
        Subject("everitt", "wait_mean", _NOT_ITS, (), _study("wide-polling-gated")),
    ),
    "priority": (
        Subject("kouvatsos", "delay_mean", "exact for `ge` input", _CHEN, _PORT),
        Subject("cobham", "delay_mean", _NOT_ITS, _CHEN, _PORT),
    ),
    "multiplexer": (
        Subject("guerin", "capacity", '"typically an overestimate"', (), _LINK),
        Subject("gaussian", "capacity", _NOT_ITS, (), _LINK),
        Subject("guerin-min", "capacity", _NOT_ITS, (), _LINK),
    ),
    "packet-network": (
        Subject("qna", "delay_mean", "none", (), _PACKETS),
        Subject("mm1", "delay_mean", _NOT_ITS, (), _PACKETS),
    ),
}

# Cases that a paper treats apart from its main ones, and that have no wider range of their own.
ASIDES: dict[str, tuple[Subject, ...]] = {
    "tandem": (
        Subject(
            "interpolation", "bandwidth", "mean 2.16%, worst 5.2%", _VOICE, _PATH, "voice call"
        ),
        Subject("first-queue", "delay_percentile", "-85%", _FIGURE_3, _PATH, "Figure 3"),
        Subject("independent-queues", "delay_percentile", "+21%", _FIGURE_3, _PATH, "Figure 3"),
    ),
}


def all_studies() -> list[Study]:
    subjects = [s for group in (*SUBJECTS.values(), *ASIDES.values()) for s in group]
    return list(dict.fromkeys(study for s in subjects for study in (*s.cases, s.wide)))
