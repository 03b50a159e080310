"""The kernels' tests again, where an index out of range raises an IndexError."""

from pathlib import Path

import portfolio
from tests.kernels.checked import HERE, run_checked


def test_no_kernel_indexes_out_of_range():
    done = run_checked(Path(portfolio.__file__).parents[1], HERE, "--ignore", HERE / "machinery")
    assert done.returncode == 0, done.stdout


def test_a_read_past_the_end_that_changes_no_result_fails_a_test(installation):
    installation.edit("prover/paths.py", "return 0", "return 0 * paths[0, len(paths)]")
    done = run_checked(installation.home, HERE, "--ignore", HERE / "machinery", "-k", "closure")
    assert done.returncode == 1
    assert "IndexError" in done.stdout
