"""``sonrail verify``: every value that we check against, beside ours. It exits 1 if one is out of tolerance."""

import argparse
from collections import Counter
from itertools import groupby

from emission.cli.json_files import print_json
from emission.engine.checks import Check
from emission.engine.verification import all_checks

_EVIDENCE = {"published": "published values", "independent": "independent calculations (not published values)"}
_STATUS = {"ok": "ok", "known_difference": "known difference", "failed": "FAILED"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print a list with one object a value")


def run(args: argparse.Namespace) -> int:
    models = all_checks()
    statuses = Counter(check.status for checks in models.values() for check in checks)
    if args.json:
        print_json([{"model": model, **check.as_dict()} for model, checks in models.items() for check in checks])
    else:
        for model, checks in models.items():
            for evidence, heading in _EVIDENCE.items():
                if chosen := [check for check in checks if check.evidence == evidence]:
                    _print_table(f"{model}: {heading}", chosen)
        print(
            f"{statuses['ok']} within tolerance, {statuses['known_difference']} known differences, "
            f"{statuses['failed']} out of tolerance"
        )
    return 1 if statuses["failed"] else 0


def _print_table(title: str, checks: list[Check]) -> None:
    print(f"{title}\n{'=' * len(title)}")
    print(f"{'expected':>10} {'ours':>10} {'deviation':>10} {'tolerance':>10}  {'unit':<5}{'status':<22}value")
    reasons: dict[str, int] = {}
    for source, group in groupby(checks, lambda check: check.source):
        print(f"{source}:")
        for check in group:
            mark = f" [{reasons.setdefault(check.reason.text(), len(reasons) + 1)}]" if check.reason else ""
            around = f", held to a deviation of {check.known_deviation:+g}" if check.known_deviation else ""
            cells = f" (worst of {check.cells})" if check.cells > 1 else ""
            print(
                f"{check.expected:10g} {check.computed:10.4f} {check.deviation:+z10.4f} {check.tolerance:10g}  "
                f"{check.unit:<5}{_STATUS[check.status] + mark:<22}{check.label}{cells}{around}"
            )
    for reason, number in reasons.items():
        print(f"[{number}] {reason}")
    print()
