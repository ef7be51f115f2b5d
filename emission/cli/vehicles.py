"""``sonrail vehicles``: single vehicles from a table."""

import argparse
import sys
from pathlib import Path

from emission.cli.json_files import print_json
from emission.engine.messages import shown
from emission.formats.vehicle_table import VehicleResults, calculate_vehicles, write_result_files

LEVELS = {"lwa": "LWA", "lpaeq_tp": "LpAeq,Tp", "lwa_rolling": "LWA rolling", "lwa_wheel_rail": "LWA WRI"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a CSV file or workbook with the InputData.csv columns")
    parser.add_argument("--json", action="store_true", help="print a list with one object a row, not a table")
    parser.add_argument("-o", "--output", metavar="DIR", type=Path, help="write the report's six result files there")


def run(args: argparse.Namespace) -> int:
    results = calculate_vehicles(args.file, args.file.name)
    if args.output:
        write_result_files(results, args.output)
    if args.json:
        print_json(list(results.records()))
    else:
        _print_table(results)
    if refused := int(results.blame.refused.sum()):
        print(f"sonrail: {refused} of {len(results.cases)} rows refused", file=sys.stderr)
    return 1 if refused else 0


def _print_table(results: VehicleResults) -> None:
    lines, remarks = [["Case", "Series", "km/h", *LEVELS.values()]], [""]
    notes: dict[str, int] = {}
    for record in results.records():
        given, error = record["input"], record["error"]
        levels = ("–" if error else f"{record[key]:.1f}" for key in LEVELS)
        lines.append([shown(record["case"], 20), given["series"] or "–", shown(given["speed_kmh"] or "–"), *levels])
        messages = (*record["warnings"], *record["estimates"])
        remarks.append(error or " ".join(f"[{notes.setdefault(each.text(), len(notes) + 1)}]" for each in messages))
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line, remark in zip(lines, remarks, strict=True):
        cells = (f"{cell:{'<' if nth < 2 else '>'}{widths[nth]}}" for nth, cell in enumerate(line))
        print("  ".join((*cells, remark)).rstrip())
    print("\nLevels in dB(A). Rolling: all that radiates at 0 m and 0.5 m. WRI: wheel-rail noise alone.")
    for text, number in notes.items():
        print(f"[{number}] {text}")
