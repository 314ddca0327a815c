"""Link into a folder what the installed wheel requires, and no more: lend.py SITE_PACKAGES

It runs in the checkout's environment, whose distributions it lends.
"""

import sys
from importlib.metadata import distribution, distributions
from pathlib import Path

from packaging.requirements import Requirement

site = Path(sys.argv[1])
(wheel,) = distributions(name="lightning-sketch", path=[str(site)])
waiting, lent = [(wheel, "")], set()
while waiting:
    user, extra = waiting.pop()
    for needed in map(Requirement, user.requires or ()):
        if needed.marker is None or needed.marker.evaluate({"extra": extra}):
            found = distribution(needed.name)
            if not needed.specifier.contains(found.version, prereleases=True):
                sys.exit(f"{needed} is required, but {found.version} is what is tested")
            new = {(found.name, x) for x in ("", *needed.extras)} - lent
            waiting += [(found, x) for _, x in new]
            lent |= new
for name in {name for name, _ in lent}:
    for top in {file.parts[0] for file in distribution(name).files or ()} - {"..", "__pycache__"}:
        if not (site / top).exists():
            (site / top).symlink_to(distribution(name).locate_file(top))
