"""Lets `python -m labcal` run the `labcal` command."""

from labcal.cli import main

raise SystemExit(main())
