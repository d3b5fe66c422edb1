"""`python -m acs_teach` is the `acs-teach` command."""

from acs_teach.cli import main

raise SystemExit(main())
