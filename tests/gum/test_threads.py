"""`calculate` pauses the garbage collector, whose flag belongs to the whole process."""

import gc
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from labcal.gum import InputError, calculate
from labcal.gum.budget.calculation import Calculation

BUDGET = {"model": "y = x", "inputs": [{"name": "x", "standard": 1}]}
TIMEOUT = 30


@pytest.fixture(autouse=True)
def restore_the_collector():
    yield
    gc.enable()


def test_two_overlapping_calculations_leave_the_collector_on(monkeypatch):
    """The worst order: the second thread reads the flag while it is off, and the first then switches it on."""
    first_is_inside, first_may_finish = Event(), Event()
    real_results, real_isenabled = Calculation.results, gc.isenabled

    def results_that_wait_once(calculation):
        if not first_is_inside.is_set():
            first_is_inside.set()
            assert first_may_finish.wait(TIMEOUT)
        return real_results(calculation)

    def isenabled_then_finish_the_first():
        was_enabled = real_isenabled()
        first_may_finish.set()
        first.result(TIMEOUT)
        return was_enabled

    monkeypatch.setattr(Calculation, "results", results_that_wait_once)
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(calculate, "budget", BUDGET)
        assert first_is_inside.wait(TIMEOUT)
        monkeypatch.setattr(gc, "isenabled", isenabled_then_finish_the_first)
        second = calculate("budget", BUDGET)
        first_may_finish.set()
        assert first.result(TIMEOUT) == second
    assert real_isenabled()


def test_an_error_leaves_the_collector_on():
    with pytest.raises(InputError):
        calculate("budget", BUDGET | {"model": "y = 1 / x"})
    assert gc.isenabled()


def test_a_collector_that_the_caller_switched_off_stays_off():
    gc.disable()
    calculate("budget", BUDGET)
    assert not gc.isenabled()
