import os
from pathlib import Path

import pytest
from hypothesis import Phase, settings

# As in castin's workers: on small matrices, threads only burn time.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
# Shrinking a failure that checks whole models takes minutes.
phases = (Phase.explicit, Phase.generate)
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None, phases=phases
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_exports():
    """The folder of public exports, which their licences keep out of this repository."""
    default = Path(__file__).parents[2] / "shared" / "ifc"
    folder = Path(os.environ.get("CASTIN_REAL_EXPORTS", default))
    if not folder.is_dir():
        pytest.skip("the real exports are absent; set CASTIN_REAL_EXPORTS to their folder")
    return folder
