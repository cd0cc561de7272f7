from rheomd.kernels.crowding import Crowding


def sizes(crowding, free_cores, seconds):
    seen = []
    for _ in range(seconds * 8):
        seen.append(crowding.size)
        crowding.note(1 / 8, min(crowding.size, free_cores) / 8)
    return seen


def test_an_idle_machine_keeps_the_whole_team():
    assert set(sizes(Crowding(4), free_cores=3.9, seconds=30)) == {4}


def test_a_moment_of_crowding_is_soon_forgotten():
    crowding = Crowding(4)
    for _ in range(10):
        crowding.note(0.25, 0.25)
        assert crowding.size == 1
        assert sizes(crowding, free_cores=4, seconds=1)[4:] == [4] * 4


def test_a_busy_machine_gets_a_smaller_team_until_it_is_free():
    crowding = Crowding(4)
    busy = sizes(crowding, free_cores=2.2, seconds=60)
    assert busy.count(2) > 0.95 * len(busy)
    assert sizes(crowding, free_cores=4, seconds=11)[-1] == 4
