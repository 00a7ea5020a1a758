"""storm_export MODEL OUTPUT [CONSTANTS]: a PRISM program into `.drn`, or a `.drn` into `.umb`."""

import sys
from pathlib import Path

import stormpy
import stormpy.io


def build_program(path: Path, constants: str, output: Path) -> None:
    program = stormpy.parse_prism_program(path, prism_compatibility=True)
    if constants:
        program = stormpy.instantiate_constants(program, constants)[0]
    model = stormpy.build_model(program, options=stormpy.BuilderOptions())
    stormpy.io.export_to_drn(model, output)


def convert(path: Path, output: Path) -> None:
    """Storm reads its binary format many times as fast as text."""
    options = stormpy.io.UmbExportOptions()
    options.compression = stormpy.io.CompressionMode.NO_COMPRESSION
    stormpy.io.export_to_umb(stormpy.build_model_from_drn(path), output, options=options)


def main() -> None:
    source, output = map(Path, sys.argv[1:3])
    unfinished = output.with_stem("unfinished")
    if output.suffix == ".umb":
        convert(source, unfinished)
    else:
        build_program(source, sys.argv[3], unfinished)
    unfinished.replace(output)


if __name__ == "__main__":
    main()
