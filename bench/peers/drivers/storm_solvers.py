"""Storm's steady-state distribution. The option is `default`, `visiting-times` or `sound`.

Storm shows no iterates, and stormpy can set the precision of its sound solver alone. That one is
tried from a loose precision on until the result is accurate, and only the last attempt is timed.
"""

import sys

import numpy as np
import stormpy
import stormpy.analysis
from stormpy import environments

from bench.peers.drivers.referee import Referee


def environments_for(mode: str, tolerance: float) -> list[stormpy.Environment]:
    if mode == "sound":
        ladder = []
        for slack in (1e4, 1e2, 1):
            ladder.append(environments.sound())
            ladder[-1].solver().native().precision = stormpy.Rational(slack * tolerance)
        return ladder
    environment = stormpy.Environment()
    if mode == "visiting-times":
        algorithm = environments.SteadyStateDistributionAlgorithm.EXPECTED_VISITING_TIMES
        environment.modelchecker().steady_state_distribution_algorithm = algorithm
    return [environment]


def main() -> None:
    referee = Referee(sys.argv[1:4])
    model = stormpy.build_model_from_umb(referee.folder / "storm.umb")
    for environment in environments_for(sys.argv[4], referee.tolerance):
        referee.start()
        distribution = stormpy.analysis.compute_steady_state_distribution(
            model, environment=environment
        )
        referee.pause()
        if referee.ends_with(np.array(distribution.get_value_vector())):
            break
    referee.report()


if __name__ == "__main__":
    main()
