"""The `garrhc` command."""

import argparse
import sys
from collections.abc import Sequence

import solver
from garrhc_gui.cli import bench, check, convert, generate, promise, report, solve, update, write_back
from garrhc_gui.cli.streams import lenient_streams
from solver.formats.files import describe

BAD_INPUT, INTERRUPTED = 2, 130
_MOST_MESSAGES = 1000


def main(arguments: Sequence[str] | None = None) -> int:
    with lenient_streams() as output:
        code = _run(arguments)
        output.flush()
        if output.failure:
            print(f"Standard output was not written: {output.failure.strerror}.", file=sys.stderr)
    return code or (BAD_INPUT if output.failure else 0)


def _run(arguments: Sequence[str] | None) -> int:
    parser = argparse.ArgumentParser(prog="garrhc", description="Schedules a flexible job shop.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"garrhc {solver.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (solve, update, report, write_back, promise, check, convert, generate, bench):
        name = module.__name__.rpartition(".")[2].replace("_", "-")
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    options = parser.parse_args(arguments)
    try:
        return int(options.run(options))
    except solver.ShopError as error:
        print(*error.messages[:_MOST_MESSAGES], sep="\n", file=sys.stderr)
        if len(error.messages) > _MOST_MESSAGES:
            print(f"... and {len(error.messages) - _MOST_MESSAGES:,} more.", file=sys.stderr)
    except MemoryError:
        print("There is not enough memory for this shop.", file=sys.stderr)
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        print(describe(error), file=sys.stderr)
    return BAD_INPUT


if __name__ == "__main__":
    sys.exit(main())
