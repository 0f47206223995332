import pytest

from desktopapp.optimiser.search import compiled


def test_damaged_machine_code_is_never_run(tmp_path):
    damaged = tmp_path / "kernel.o"
    damaged.write_bytes(compiled._object_file().read_bytes()[:-100])
    with pytest.raises(compiled.KernelUnavailable):
        compiled._load(damaged)
