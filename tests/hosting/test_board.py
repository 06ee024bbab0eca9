"""The rules of the queue, on a clock that the test moves."""

import pytest

import engine
from dashboard.hosting.board import INTERRUPTED, NO_WORKER, Board
from dashboard.hosting.config import Settings

SETTINGS = Settings(jobs=3, queue_length=8, abandon_seconds=30, silence_seconds=15)


def board_of(*keys):
    """Keys that begin with "big" are large grids."""
    board = Board(None, 0, SETTINGS)
    for key in keys:
        board.join(key, "ann", key.startswith("big"))
    return board


def claims(board, machine="here"):
    return dict(iter(lambda: board.claim(machine), None))


def later(board, seconds, beating=(), watched=()):
    for _ in range(seconds):
        board = Board(board.to_bytes(), board.now + 1, SETTINGS)
        for key, ticket in dict(beating).items():
            board.beat(key, ticket, None)
        for key in watched:
            board.watch(key, "ann")
    return board


def test_jobs_start_in_order_up_to_each_machines_limit():
    board = board_of(*"abcde")
    assert list(claims(board)) == ["a", "b", "c"]
    assert list(claims(board, "there")) == ["d", "e"]


def test_large_grids_leave_a_place_for_a_small_one():
    board = board_of("big1", "big2", "big3", "small")
    assert list(claims(board)) == ["big1", "big2", "small"]


def test_a_full_queue_refuses_a_new_job_but_not_another_watcher():
    board = board_of(*"abcdefgh")
    with pytest.raises(engine.InputError, match="queue of solves is full"):
        board.join("i", "bob", False)
    board.join("a", "bob", False)
    assert set(board.entries["a"].watchers) == {"ann", "bob"}


def test_large_grids_cannot_fill_the_queue():
    board = board_of("big1", "big2", "big3", "big4")
    with pytest.raises(engine.InputError, match="full"):
        board.join("big5", "ann", True)
    board.join("small", "bob", False)
    assert board.queue[-1] == "small"


def test_a_job_lasts_as_long_as_someone_asks_after_it():
    board = board_of("watched", "left")
    runs = claims(board)
    assert set(later(board, 29, runs, ["watched"]).entries) == {"watched", "left"}
    assert set(later(board, 31, runs, ["watched"]).entries) == {"watched"}


def test_jobs_that_were_left_give_way_sooner_to_one_that_waits():
    board = board_of("big1", "big2", "big3")
    runs = claims(board)
    assert list(claims(later(board, 7, runs, ["big3"]))) == ["big3"]


def test_a_long_wait_behind_live_jobs_is_no_failure():
    board = board_of(*"abcd")
    assert later(board, 100, claims(board), "abcd").queue == ["d"]


def test_silence_fails_a_job_and_says_why():
    board = board_of("running")
    claims(board)
    board.join("waiting", "ann", False)
    entries = later(board, 16, watched=board.entries).entries
    assert (entries["running"].failure, entries["waiting"].failure) == (INTERRUPTED, NO_WORKER)
    assert not later(board, 100).entries


def test_a_run_given_up_for_dead_cannot_disturb_the_next():
    board = board_of("a")
    old = claims(board)["a"]
    board = later(board, 16, watched="a")
    board.join("a", "ann", False)
    claims(board)
    assert board.beat("a", old, None) is None
    board.finish("a", old, "A late failure.")
    assert board.entries["a"].running


def test_cancelling_a_waiting_job_takes_it_out_of_the_queue():
    board = board_of("a", "b")
    board.leave("a", "bob")
    assert board.queue == ["a", "b"]
    board.leave("a", "ann")
    assert board.queue == ["b"]
