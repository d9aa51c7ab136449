import os
import random
import zlib

import pytest


@pytest.fixture
def rng(request):
    """Seeded by the test's name, so every run is the same. SLOTFIT_SEED explores further."""
    return random.Random(zlib.crc32(request.node.name.encode()) + int(os.getenv("SLOTFIT_SEED", 0)))
