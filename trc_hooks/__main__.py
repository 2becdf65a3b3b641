import sys

from trc_hooks.cli.main import main

sys.exit(main())
