"""``sonrail manage``: any Django command."""

import argparse

from django.core.management import execute_from_command_line

from emission.cli import django_setup


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", metavar="COMMAND", help="a Django command with its options")


def run(args: argparse.Namespace) -> int:
    django_setup.setup()
    execute_from_command_line(["sonrail manage", *args.words])
    return 0
