"""Starts and finds the job that runs a Monte Carlo simulation which is too long to wait for."""

from budgets.resolver.evaluation import BudgetEvaluation
from labcal.lab.core.access import Right, require_right
from labcal.lab.core.errors import Conflict
from labcal.lab.jobs import enqueue, retry_job
from labcal.lab.models import Job, User

SIMULATION_JOB = "budgets.simulate"


def start_simulation(*, evaluation: BudgetEvaluation, title: str, link: str = "", by: User) -> Job:
    """Queue the simulation and return its job. A job that failed is tried again.

    The job holds the resolved documents with their seed, so the same budget is never simulated twice.
    """
    require_right(by, Right.ENTER)
    if "monte_carlo" not in evaluation.document:
        raise Conflict("This budget asks for no Monte Carlo simulation.")
    job = enqueue(
        SIMULATION_JOB,
        title=f"Simulation of {title}",
        key=evaluation.key,
        link=link,
        documents=evaluation.documents,
        by_point=evaluation.by_point,
    )
    return retry_job(job=job, by=by) if job.status == Job.Status.FAILED else job


def find_simulation(evaluation: BudgetEvaluation) -> Job | None:
    """Return the job that simulates this evaluation, or None if none is needed or none was started."""
    if not evaluation.is_long:
        return None
    return Job.objects.defer("arguments").filter(key=f"{SIMULATION_JOB}:{evaluation.key}").first()
