import pytest

from rheomd.errors import InputError
from rheomd.system import limits


def test_a_container_s_limit_counts_and_the_message_says_what_would_fit(tmp_path, monkeypatch):
    (tmp_path / "limited").write_text("1000000\n")
    (tmp_path / "unlimited").write_text("max\n")
    monkeypatch.setattr(
        limits, "_CONTAINER_LIMITS", [tmp_path / name for name in ("limited", "unlimited", "absent")]
    )
    limits.require_memory(2500, 400)
    with pytest.raises(InputError, match="at most 2,500 particles"):
        limits.require_memory(2501, 400)
