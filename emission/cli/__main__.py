import sys

from emission.cli.main import main

sys.exit(main())
