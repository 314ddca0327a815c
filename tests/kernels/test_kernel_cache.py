import os
import shutil
import subprocess
import sys

from lightning_sketch.runtime.files import PACKAGE

HELPER = "from lightning_sketch.kernels.compiling import inline\n@inline\ndef number(): return {}\n"
KERNEL = """from lightning_sketch.kernels.compiling import kernel
from lightning_sketch.tasks.one import number
@kernel
def twice(x: int) -> int: return x * number()
"""


def test_the_cache_follows_other_files_and_needs_no_folder(tmp_path):
    package = shutil.copytree(
        PACKAGE, tmp_path / PACKAGE.name, ignore=shutil.ignore_patterns("__pyc*")
    )
    (package / "tasks/two.py").write_text(KERNEL)

    def run(number, cache, **more):
        (package / "tasks/one.py").write_text(HELPER.format(number))
        script = """if True:
            from lightning_sketch.runtime.progress import showing_compilation
            from lightning_sketch.tasks.two import twice
            with showing_compilation():
                print(twice(2))
        """
        folders = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME"], str(cache))
        command = [sys.executable, "-B", "-c", script]
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | folders | more, capture_output=True
        )
        return int(done.stdout), b"Compiling" in done.stderr

    assert [run(n, tmp_path / "cache") for n in (3, 3, 4)] == [(6, True), (6, False), (8, True)]
    cpus = "generic", "", "generic"
    own = [run(4, "", **{"NUMBA_CPU_NAME": name} if name else {}) for name in cpus]
    assert own == [(8, True), (8, True), (8, False)]  # in the package, where both kinds are kept
    assert run(6, "") == (12, True) and len([*package.glob("__pycache__/tasks.two.*")]) == 1
    assert run(5, package / "__init__.py" / "not a folder") == (10, True)
