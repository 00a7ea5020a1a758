"""The chains of the comparison, at full size and for a quick run."""

from dataclasses import dataclass


@dataclass(frozen=True)
class OwnModel:
    """A model file, relative to the repository, whose chain `sojourn export` writes."""

    file: str
    settings: tuple[str, ...] = ()
    part: str | None = None
    """If given, sojourn solves the model itself, and the peers get this part's chain."""

    def arguments(self) -> list[str]:
        return [word for setting in self.settings for word in ("--set", setting)]


@dataclass(frozen=True)
class PrismModel:
    """A file under `models/ctmcs` in the PRISM Benchmark Suite."""

    file: str
    constants: str = ""


@dataclass(frozen=True)
class Chain:
    name: str
    title: str
    source: OwnModel | PrismModel
    allowance: float
    """The seconds that the peers share."""
    likely_best: tuple[str, ...] = ()
    """Configurations to run first, since the best time so far cuts the others off."""
    why_not_factorised: str = ""
    why_not_storm: str = ""

    @property
    def is_structured(self) -> bool:
        return isinstance(self.source, OwnModel) and self.source.part is not None


def _link_2(*settings: str) -> OwnModel:
    idle_links = tuple(f"link.{link}.be_rate=0" for link in ("l1", "l3", "l4", "l5"))
    return OwnModel("examples/qos-be-paper-1.toml", idle_links + settings, part="l2")


_CELL = "examples/rt-nrt-two-ipp.toml"
_TANDEM = "examples/tandem-three-queues.toml"
_POLLING = "bench/peers/models/phase-type-polling.toml"
_CLUSTER = "cluster/cluster.sm"
_KANBAN = "kanban/kanban.sm"
_MAPK = "mapk_cascade/mapk_cascade.sm"

_ILU_0 = ("BiCGStab, ILU(0), 2 ranks", "BiCGStab, ILU(0), 1 rank")
_ILU_1 = ("BiCGStab, ILU(1), 1 rank", "BiCGStab, ILU(1), 2 ranks")
_ILU_3 = ("BiCGStab, ILU(3), 1 rank", "BiCGStab, ILU(2) with overlap, 2 ranks")
_SOR = ("SOR(1.2), 2 ranks", "SOR(1.2), 1 rank")
_GAUSS_SEIDEL = ("Gauss-Seidel, 2 ranks",)

FULL = (
    Chain("cell", "RT/NRT cell", OwnModel(_CELL), 45, _ILU_0 + _ILU_1),
    Chain(
        "tandem3",
        "three-queue tandem",
        OwnModel(_TANDEM, ("service_rate=5.8",)),
        45,
        _ILU_0 + _ILU_1,
    ),
    Chain("phpoll", "phase-type polling", OwnModel(_POLLING), 110, _ILU_3 + _GAUSS_SEIDEL),
    Chain("cluster", "cluster N=128", PrismModel(_CLUSTER, "N=128"), 45, _ILU_1 + _GAUSS_SEIDEL),
    Chain("fms", "fms n=6", PrismModel("fms/fms.sm", "n=6"), 40, _ILU_0 + _GAUSS_SEIDEL),
    Chain("kanban", "kanban t=5", PrismModel(_KANBAN, "t=5"), 90, _SOR + _ILU_0),
    Chain("mapk", "mapk_cascade N=5", PrismModel(_MAPK, "N=5"), 45, _ILU_0 + _ILU_1),
    Chain("poll", "poll15", PrismModel("polling/poll15.sm"), 40, _ILU_1 + _ILU_0),
    Chain("tandem", "tandem c=511", PrismModel("tandem/tandem.sm", "c=511"), 35, _ILU_3 + _ILU_1),
    Chain(
        "link2",
        "QoS network, link 2",
        _link_2(),
        340,
        _ILU_0,
        why_not_factorised="one level's dense block alone would take 46 GB",
        why_not_storm="it takes over six minutes to read the chain",
    ),
)

_SMALL_NETWORK = (
    "link.l1.capacity=4",
    "link.l3.capacity=14",
    "link.l4.capacity=8",
    "link.l5.capacity=12",
    "link.l2.capacity=24",
)

QUICK = (
    Chain("cell", "RT/NRT cell, 30 channels", OwnModel(_CELL, ("rt_channels=30",)), 18),
    Chain("tandem3", "three-queue tandem", OwnModel(_TANDEM), 18),
    Chain(
        "phpoll",
        "phase-type polling, light",
        OwnModel(_POLLING, ("queue.*.arrivals.rate=0.13",)),
        18,
    ),
    Chain("cluster", "cluster N=32", PrismModel(_CLUSTER, "N=32"), 18),
    Chain("fms", "fms n=4", PrismModel("fms/fms.sm", "n=4"), 18),
    Chain("kanban", "kanban t=3", PrismModel(_KANBAN, "t=3"), 18),
    Chain("mapk", "mapk_cascade N=3", PrismModel(_MAPK, "N=3"), 18),
    Chain("poll", "poll11", PrismModel("polling/poll11.sm"), 18),
    Chain("tandem", "tandem c=127", PrismModel("tandem/tandem.sm", "c=127"), 18),
    Chain("link2", "small QoS network, link 2", _link_2(*_SMALL_NETWORK), 30),
)
