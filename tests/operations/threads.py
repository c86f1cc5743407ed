"""Running a call beside the test, for tests of concurrency."""

from concurrent.futures import ThreadPoolExecutor

from django.db import connection


def in_thread(function, *arguments):
    """Start the call on a new thread, which has its own database connection, and return its future."""

    def call():
        try:
            return function(*arguments)
        finally:
            connection.close()

    pool = ThreadPoolExecutor(1)
    future = pool.submit(call)
    pool.shutdown(wait=False)
    return future
