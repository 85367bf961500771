import sys

from surveycalc.cli import main

sys.exit(main())
